/* Joins the modules of an NVF scene, and checks what no chunk shows by itself: that links lead to
 * the right kind of node, that references stay inside their nodes, and that nothing loops. */
#include <stdlib.h>

#include "formats/nvf_parser.h"

enum { UNSEEN = 0, OPEN = UINT16_MAX, MAX_EXTERNALS = 1024 };

typedef struct linker {
    ts_nvf *nvf;
    uint32_t symbols[MAX_EXTERNALS]; /* the node of each external symbol */
    uint16_t *heights;               /* of each node's subtree, or UNSEEN or OPEN */
    uint32_t *faulty_module;
    ts_error *error;
} linker;

/* Puts the chunk before the message that `ts_fail` has left. */
static bool blame_chunk(linker *self, const char *magic, uint32_t module, uint32_t offset) {
    *self->faulty_module = module;
    return ts_fail_in(self->error, "%s chunk at offset %u", magic, offset);
}

static bool blame(linker *self, const ts_nvf_node *node) {
    return blame_chunk(self, ts_nvf_magic(node->kind), node->module, node->offset);
}

static uint32_t find_symbol(ts_nvf *nvf, const ts_nvf_external *symbol) {
    if (symbol->module < nvf->modules.count) {
        const ts_nvf_range nodes = nvf->modules.items[symbol->module].nodes;
        for (uint32_t i = nodes.first; i < nodes.first + nodes.count; i++) {
            if (strcmp(nvf->nodes.items[i].name, symbol->name) == 0) {
                return i;
            }
        }
    }
    nvf->missing = symbol;
    return TS_NVF_NULL;
}

/* A node that was skipped as unknown is as good as none. */
static uint32_t resolve(const linker *self, uint32_t node) {
    if (node != TS_NVF_NULL && (node & TS_NVF_EXTERNAL)) {
        node = self->symbols[node ^ TS_NVF_EXTERNAL];
    }
    return node == TS_NVF_NULL || self->nvf->nodes.items[node].kind == TS_NVF_UNKNOWN ? TS_NVF_NULL
                                                                                      : node;
}

static bool check_uses(linker *self, const ts_nvf_node *node) {
    static const char *const roles[] = {
        [TS_NVF_GEOMETRY] = "geometry",
        [TS_NVF_MATERIAL] = "material",
        [TS_NVF_TEXTURE] = "texture",
        [TS_NVF_IMAGE] = "image",
        [TS_NVF_PALETTE] = "palette",
        [TS_NVF_LIGHT_SET] = "light set",
        [TS_NVF_LIGHT] = "light",
        [TS_NVF_FUNCTION] = "function",
        [TS_NVF_INTERPOLATOR] = "interpolator",
        [TS_NVF_ENVELOPE] = "vertex node",
    };
    for (uint32_t i = 0; i < node->uses.count; i++) {
        const ts_nvf_link *link = &self->nvf->links.items[node->uses.first + i];
        const ts_nvf_node *used = ts_nvf_follow(self->nvf, node->uses, i);
        if (used && ts_nvf_role_of(used->kind) != link->role) {
            ts_fail(self->error, "its %s is node %u, which is a %s", roles[link->role], link->node,
                    ts_nvf_magic(used->kind));
            return blame(self, node);
        }
        if (used && node->kind == TS_NVF_ENVG && used->mesh.joints > node->word) {
            ts_fail(self->error, "it has %u joints, and its vertices need %u", node->word,
                    used->mesh.joints);
            return blame(self, node);
        }
    }
    return true;
}

/* A copy may run on into the next field: that is how one animation drives both axes of an ORNT. */
static bool locate_end(linker *self, const ts_nvf_reference *reference, struct ts_nvf_end *end) {
    const ts_nvf_node *node = &self->nvf->nodes.items[end->node];
    if (end->field < TS_NVF_MAX_FIELDS && node->fields[end->field].count > 0) {
        end->value = node->fields[end->field].first + end->index;
        if (end->value + reference->size <= node->values.first + node->values.count) {
            return true;
        }
    }
    ts_fail(self->error, "node %u, a %s, has no %u values at index %u of field %u", end->node,
            ts_nvf_magic(node->kind), reference->size, end->index, end->field);
    return blame_chunk(self, "REFR", reference->module, reference->offset);
}

static bool link_references(linker *self) {
    ts_nvf *nvf = self->nvf;
    for (size_t i = nvf->references.count; i-- > 0;) {
        ts_nvf_reference *reference = &nvf->references.items[i];
        reference->target.node = resolve(self, reference->target.node);
        reference->source.node = resolve(self, reference->source.node);
        if (reference->target.node == TS_NVF_NULL || reference->source.node == TS_NVF_NULL) {
            continue;
        }
        if (!locate_end(self, reference, &reference->target) ||
            !locate_end(self, reference, &reference->source)) {
            return false;
        }
        reference->next = nvf->nodes.items[reference->source.node].first_reference;
        nvf->nodes.items[reference->source.node].first_reference = (uint32_t)i;
        nvf->nodes.items[reference->target.node].incoming++;
    }
    return true;
}

static bool measure(linker *self, const ts_nvf_node *node, unsigned depth) {
    uint16_t *height = &self->heights[node - self->nvf->nodes.items];
    if (*height == OPEN) {
        ts_fail(self->error, "the hierarchy loops: this node is its own descendant");
        return blame(self, node);
    }
    if (depth + TS_MAX(*height, 1) > TS_NVF_MAX_DEPTH) {
        ts_fail(self->error, "the hierarchy is deeper than %d nodes", TS_NVF_MAX_DEPTH);
        return blame(self, node);
    }
    if (*height != UNSEEN) {
        return true;
    }
    *height = OPEN;
    uint16_t tallest = 0;
    for (size_t list = 0; list < TS_COUNT(node->children); list++) {
        for (uint32_t i = 0; i < node->children[list].count; i++) {
            const ts_nvf_node *child = ts_nvf_follow(self->nvf, node->children[list], i);
            if (child && !measure(self, child, depth + 1)) {
                return false;
            }
            tallest =
                child ? TS_MAX(tallest, self->heights[child - self->nvf->nodes.items]) : tallest;
        }
    }
    *height = tallest + 1;
    return true;
}

bool ts_nvf_link_modules(ts_nvf *nvf, uint32_t *faulty_module, ts_error *error) {
    linker self = {.nvf = nvf, .faulty_module = faulty_module, .error = error};
    *faulty_module = 0;
    if (nvf->externals.count > MAX_EXTERNALS) {
        return ts_fail(error, "over the limit of %d external symbols", MAX_EXTERNALS);
    }
    for (size_t i = 0; i < nvf->externals.count; i++) {
        self.symbols[i] = find_symbol(nvf, &nvf->externals.items[i]);
    }
    for (size_t i = 0; i < nvf->links.count; i++) {
        nvf->links.items[i].node = resolve(&self, nvf->links.items[i].node);
    }
    self.heights = calloc(nvf->nodes.count + 1, sizeof *self.heights);
    if (!self.heights) {
        return ts_fail_memory(error);
    }
    bool ok = link_references(&self);
    for (size_t i = 0; ok && i < nvf->nodes.count; i++) {
        ts_nvf_node *node = &nvf->nodes.items[i];
        if (node->kind == TS_NVF_MDUL && node->word < nvf->modules.count) {
            node->children[0] = nvf->modules.items[node->word].roots;
        }
        ok = check_uses(&self, node);
    }
    for (size_t i = 0; ok && i < nvf->nodes.count; i++) {
        ok = measure(&self, &nvf->nodes.items[i], 0);
    }
    free(self.heights);
    return ok;
}
