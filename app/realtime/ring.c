#include "app/realtime/ring.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"

enum {
    CACHE_LINE = 64
};

struct Ring {
    _Alignas(CACHE_LINE) atomic_size_t pushed;
    unsigned char *items;
    size_t capacity, item_size;
    _Alignas(CACHE_LINE) atomic_size_t popped;
};

Ring *ring_create(size_t capacity, size_t item_size)
{
    INVARIANT(capacity > 0 && (capacity & (capacity - 1)) == 0);
    Ring *ring = ALLOCATE(Ring, 1);
    ring->items = allocate(capacity, item_size);
    ring->capacity = capacity;
    ring->item_size = item_size;
    return ring;
}

void ring_destroy(Ring *ring)
{
    if (ring) {
        free(ring->items);
        free(ring);
    }
}

static unsigned char *slot(const Ring *ring, size_t count)
{
    return ring->items + (count & (ring->capacity - 1)) * ring->item_size;
}

size_t ring_space(const Ring *ring)
{
    size_t pushed = atomic_load_explicit(&ring->pushed, memory_order_relaxed);
    return ring->capacity - (pushed - atomic_load_explicit(&ring->popped, memory_order_acquire));
}

bool ring_push(Ring *ring, const void *item)
{
    if (ring_space(ring) == 0) {
        return false;
    }
    size_t pushed = atomic_load_explicit(&ring->pushed, memory_order_relaxed);
    memcpy(slot(ring, pushed), item, ring->item_size);
    atomic_store_explicit(&ring->pushed, pushed + 1, memory_order_release);
    return true;
}

const void *ring_peek(const Ring *ring)
{
    size_t popped = atomic_load_explicit(&ring->popped, memory_order_relaxed);
    bool is_empty = popped == atomic_load_explicit(&ring->pushed, memory_order_acquire);
    return is_empty ? NULL : slot(ring, popped);
}

void ring_pop(Ring *ring)
{
    INVARIANT(ring_peek(ring) != NULL);
    size_t popped = atomic_load_explicit(&ring->popped, memory_order_relaxed);
    atomic_store_explicit(&ring->popped, popped + 1, memory_order_release);
}
