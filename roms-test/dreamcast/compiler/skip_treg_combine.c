/* A GCC plugin, built for the host, that keeps the SH cross compiler from making wrong code.
 *
 * In Debian's GCC 12 for x86-64 hosts, the sh_treg_combine passes take any load for a copy of the T
 * bit, because they read a predicate's bool result as an int. They then delete the load and its
 * test. At -O1 and above, this comes out with a branch on whatever T was after the call:
 *
 *     unsigned a, b;
 *     int f(void) { g(a, b); return b || !a; }
 *
 * No option reaches these passes, since they are registered after -fdisable is read. The few
 * declarations below spare the build GCC's plugin headers. */
#include <stdbool.h>
#include <string.h>

struct pass {
    void *methods;
    int type;
    const char *name;
};

extern struct pass *current_pass;
int get_named_event_id(const char *name, int insert);
void register_callback(const char *plugin, int event, void (*call)(void *, void *), void *user);
int plugin_init(void *plugin, void *version);

/* GCC loads no plugin without this symbol. */
int plugin_is_GPL_compatible;

static void override_gate(void *runs, void *user) {
    (void)user;
    if (current_pass->name && strstr(current_pass->name, "sh_treg_combine")) {
        *(bool *)runs = false;
    }
}

int plugin_init(void *plugin, void *version) {
    (void)plugin, (void)version;
    register_callback("skip_treg_combine", get_named_event_id("PLUGIN_OVERRIDE_GATE", 0),
                      override_gate, NULL);
    return 0;
}
