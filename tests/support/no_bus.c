/* Linked into every test program. Neither it nor anything that it starts can reach a D-Bus of the
 * machine's, as we, PipeWire and SDL otherwise would: for realtime priority, or to have a session
 * bus launched, whose fork can hang under the address sanitizer. */
#include <stdlib.h>

void leave_the_machines_buses_alone(void);

__attribute__((constructor)) void leave_the_machines_buses_alone(void)
{
    setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
}
