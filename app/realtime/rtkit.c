#include "app/realtime/rtkit.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <systemd/sd-bus.h>

#include "app/realtime/thread.h"
#include "engine/base/memory.h"

static const char SERVICE[] = "org.freedesktop.RealtimeKit1"; /* And its interface. */
static const char OBJECT[] = "/org/freedesktop/RealtimeKit1";

typedef struct {
    pid_t thread;
    int steps_down;
} Request;

/* RTKit serves only a process that the kernel would kill if a realtime thread of it ran for so long
 * without a pause. Too short an allowance is not worth that risk. */
static bool accept_allowance(int64_t allowance_us)
{
    struct rlimit limit;
    if (allowance_us < 4 * (int64_t)BREATH_INTERVAL_US || getrlimit(RLIMIT_RTTIME, &limit) != 0) {
        return false;
    }
    if (limit.rlim_max <= (rlim_t)allowance_us) {
        return true;
    }
    limit.rlim_cur = limit.rlim_max = (rlim_t)allowance_us;
    return setrlimit(RLIMIT_RTTIME, &limit) == 0;
}

static bool read_property(sd_bus *bus, const char *name, char type, void *value)
{
    return sd_bus_get_property_trivial(bus, SERVICE, OBJECT, SERVICE, name, NULL, type, value) >= 0;
}

static void *ask(void *context)
{
    const Request *request = context;
    sd_bus *bus = NULL;
    int32_t highest = 0;
    int64_t allowance_us = 0;
    if (sd_bus_open_system(&bus) >= 0 && read_property(bus, "MaxRealtimePriority", 'i', &highest) &&
        read_property(bus, "RTTimeUSecMax", 'x', &allowance_us) && accept_allowance(allowance_us)) {
        int32_t priority = highest > request->steps_down ? highest - request->steps_down : 1;
        sd_bus_call_method(bus, SERVICE, OBJECT, SERVICE, "MakeThreadRealtime", NULL, NULL, "tu",
                           (uint64_t)request->thread, (uint32_t)priority);
    }
    sd_bus_close_unref(bus);
    free(context);
    return NULL;
}

void rtkit_request(pid_t thread, int steps_down)
{
    Request *request = ALLOCATE(Request, 1);
    *request = (Request){thread, steps_down};
    pthread_detach(thread_start("soundhole-rtkit", ask, request));
}
