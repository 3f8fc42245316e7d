/* Watches the lists that DMA sends to the GPU, while someone observes the GPU: it numbers the slots
 * of the ordering table, and finds what is wrong with a list.
 *
 * The hardware knows no table, only nodes. The table is taken to be the first run of empty nodes
 * at neighbouring addresses, in either direction, and slot 0 is its lowest word. */
#include "machine/ps1/ps1.h"

#define KSEG0 0x80000000U
#define NO_NODE UINT32_MAX

static ts_tag tag_of(const ts_ps1 *ps1, uint32_t node) {
    return ps1->host.tags && node != NO_NODE ? ps1->host.tags[node / 4 % TS_PS1_RAM_WORDS] : 0;
}

static void note_empty_node(ts_ps1_ordering *table, uint32_t node) {
    if (node + 4 == table->first) {
        table->first = node;
    } else if (node == table->last + 4) {
        table->last = node;
    } else if (table->first == table->last) {
        table->first = table->last = node;
    }
}

/* Reports a link that cannot be meant. False if the list makes no sense beyond it. */
static bool check_link(ts_ps1 *ps1, uint32_t from, uint32_t link) {
    const char *fault = NULL;
    if (link >= TS_PS1_MIRRORS_END) {
        fault = "outside RAM, which ends the transfer with a bus error";
    } else if (link % TS_PS1_RAM_SIZE < TS_PS1_KERNEL_SIZE) {
        fault = "in the kernel's memory";
    } else if (link % 4) {
        fault = "not a multiple of 4";
    }
    if (fault) {
        ts_gpu_report_outside(ps1->machine.gpu, "broken-ordering-table", TS_SEVERITY_ERROR,
                              tag_of(ps1, from),
                              "the list leads to 0x%06x, which is %s: clear the table before "
                              "adding to it, end it with 0xffffff, and keep each packet intact "
                              "until it has been drawn",
                              link, fault);
    }
    return !fault;
}

static bool visit(ts_ps1_ordering *table, uint32_t node) {
    uint8_t *byte = &table->visited[node / 4 / 8];
    uint8_t bit = 1 << node / 4 % 8;
    bool is_new = !(*byte & bit);
    *byte |= bit;
    return is_new;
}

static void survey(ts_ps1 *ps1, uint32_t link) {
    ts_ps1_ordering *table = &ps1->ordering;
    memset(table->visited, 0, TS_PS1_RAM_WORDS / 8);
    for (uint32_t from = NO_NODE; link != TS_PS1_LIST_END && check_link(ps1, from, link);) {
        uint32_t node = link % TS_PS1_RAM_SIZE;
        if (!visit(table, node)) {
            ts_gpu_report_outside(ps1->machine.gpu, "looped-ordering-table", TS_SEVERITY_ERROR,
                                  tag_of(ps1, from),
                                  "the node at 0x%08x links back to 0x%08x, so the transfer never "
                                  "ends: add a packet only once, and clear the table each frame",
                                  KSEG0 + from, KSEG0 + node);
            return;
        }
        uint32_t header = ts_load32(ps1->host.ram + node);
        if (header >> 24 == 0) {
            note_empty_node(table, node);
        }
        from = node;
        link = header & TS_PS1_DMA_ADDRESS_MASK;
    }
}

void ts_ps1_ordering_begin(ts_ps1 *ps1, uint32_t first_node) {
    ts_ps1_ordering *table = &ps1->ordering;
    const ts_gpu_observer *observer = &ps1->machine.gpu->observer;
    table->watched = observer->on_input || observer->on_draw || observer->on_finding;
    if (table->watched) {
        table->length_reported = false;
        table->first = table->last = TS_PS1_MIRRORS_END;
        survey(ps1, first_node);
    }
}

void ts_ps1_ordering_passed(ts_ps1 *ps1, uint32_t node, uint32_t words) {
    ts_ps1_ordering *table = &ps1->ordering;
    if (words == 0) {
        if (node >= table->first && node <= table->last) {
            table->slot = (int32_t)((node - table->first) / 4);
        }
        return;
    }
    /* After one such packet the GPU is out of step, and the rest would all seem wrong. */
    uint32_t missing = ts_ps1_gpu_words_missing(ps1->gpu);
    if (missing > 0 && !table->length_reported) {
        table->length_reported = true;
        ts_gpu_report_outside(ps1->machine.gpu, "packet-length", TS_SEVERITY_ERROR,
                              tag_of(ps1, node + 4),
                              "the packet at 0x%08x has a length of %u, but its last command needs "
                              "%u more and takes them from the next packet: correct the length in "
                              "its tag",
                              KSEG0 + node, words, missing);
    }
}
