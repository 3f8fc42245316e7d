/* The TSP: sets up each visible fragment, has it shaded, and charges for it. */
#include "gpu/pvr2/tile.h"

static unsigned material_faults(const ts_material *material, const uint32_t *regs) {
    uint32_t tsp = material->tsp;
    uint32_t source = TS_PVR2_GET(tsp, TS_TSP_SRC_BLEND);
    unsigned faults = 0;
    if (material->textured && (tsp & TS_TSP_SUPER_SAMPLE)) {
        faults |= TS_TILE_SUPER_SAMPLING;
    }
    if (material->texture.vq &&
        TS_PVR2_GET(TS_PVR2_REG(regs, TEXT_CONTROL), TS_TEXT_CONTROL_BIG_ENDIAN)) {
        faults |= TS_TILE_BIG_ENDIAN_VQ;
    }
    if ((tsp & TS_TSP_SRC_SELECT) && (tsp & TS_TSP_DST_SELECT) &&
        TS_PVR2_GET(tsp, TS_TSP_DST_BLEND) == TS_BLEND_ZERO &&
        (source == TS_BLEND_ONE || source == TS_BLEND_SRC_ALPHA)) {
        faults |= TS_TILE_STUCK_ALPHA;
    }
    return faults;
}

static const ts_material *material_of(ts_tile *tile, const ts_polygon *polygon, size_t volume) {
    enum {
        SHADING_BITS = TS_ISP_DCALC | TS_ISP_UV16 | TS_ISP_GOURAUD | TS_ISP_OFFSET | TS_ISP_TEXTURE
    };
    const ts_render_job *job = tile->job;
    uint32_t isp = ts_polygon_isp(polygon) & SHADING_BITS;
    uint32_t tsp = ts_polygon_tsp(polygon, volume);
    uint32_t tcw = ts_polygon_tcw(polygon, volume);
    size_t slot = ((isp ^ tsp) * 31 + tcw) * 0x9e3779b1U / (UINT32_MAX / TS_MATERIAL_SLOTS + 1);
    ts_material *material = &tile->materials[slot];
    if (tile->material_epochs[slot] == job->input.vram->epoch && material->isp == isp &&
        material->tsp == tsp && material->tcw == tcw) {
        return material;
    }
    ts_set_up_material(isp, tsp, tcw, job->input.regs, material);
    if (material->textured && job->raster->takes_short_cuts) {
        material->texels = ts_texture_cache_get(job->textures, &material->texture, &job->input);
    }
    tile->material_epochs[slot] = job->input.vram->epoch;
    tile->faults |= material_faults(material, job->input.regs);
    return material;
}

/* On the console a new tile's buffers hold earlier tiles' pictures. Here they hold zeros, so that
 * tiles can be drawn in any order. */
static void clear_what_is_read(ts_tile *tile, const ts_material *material, const ts_mask *mask) {
    if (tile->secondary_stale && (material->tsp & (TS_TSP_SRC_SELECT | TS_TSP_DST_SELECT))) {
        memset(tile->canvas.secondary, 0, sizeof tile->canvas.secondary);
        tile->secondary_stale = false;
    }
    for (int y = mask->top; tile->primary_stale && y < mask->bottom; y++) {
        for (uint32_t left = mask->rows[y]; left; left &= left - 1) {
            tile->canvas.primary[y * TS_PVR2_TILE + __builtin_ctz(left)] = 0;
        }
    }
}

static void note_shading(ts_tile *tile, const ts_fragment *fragment, ts_pvr2_list list,
                         const ts_shader *shader) {
    const ts_watch *watch = tile->watch;
    ts_outcome outcome = shader->material->replaces ? TS_OUTCOME_WRITTEN : TS_OUTCOME_BLENDED;
    if (shader->alpha_test) {
        outcome = ts_tile_watches(tile, &fragment->mask) ? TS_OUTCOME_WRITTEN
                                                         : TS_OUTCOME_TRANSPARENT_TEXEL;
    }
    ts_sighting *sighting = ts_tile_note(tile, fragment, list, outcome);
    if (sighting && shader->material->textured) {
        sighting->has_texel = true;
        sighting->texel =
            ts_shader_texel(shader, tile->canvas.left + watch->x, tile->canvas.top + watch->y);
    }
}

void ts_tsp_shade_part(ts_tile *tile, ts_fragment *fragment, ts_pvr2_list list, bool inside) {
    ts_polygon polygon = ts_polygon_at(&tile->job->input, fragment->triangle.object);
    ts_shader shader;
    shader.input = &tile->job->input;
    shader.pixels = fragment->count.pixels;
    shader.material = material_of(tile, &polygon, inside && polygon.two_volumes);
    ts_set_up_shader(&polygon, fragment->triangle.index, &fragment->shares, inside, list, &shader);
    if (!shader.material->replaces) {
        clear_what_is_read(tile, shader.material, &fragment->mask);
    }
    bool watched = ts_tile_watches(tile, &fragment->mask);
    tile->job->raster->shade(&shader, &fragment->mask, &tile->canvas);
    if (watched) {
        note_shading(tile, fragment, list, &shader);
    }

    uint32_t cost = ts_tsp_cost(shader.rates, fragment->count, tile->line_spans);
    tile->work->tsp += cost;
    tile->work->spans += fragment->count.spans;
    tile->work->textured_pixels += shader.material->textured ? fragment->count.pixels : 0;
    ts_tile_attribute(tile, fragment, cost);
}

void ts_tsp_shade(ts_tile *tile, ts_fragment *fragment, ts_pvr2_list list) {
    if (!tile->inside.columns || !(fragment->triangle.object & TS_OBJECT_SHADOW)) {
        ts_tsp_shade_part(tile, fragment, list, false);
        return;
    }
    for (int inside = 0; inside < 2; inside++) {
        ts_fragment part = *fragment;
        if (inside ? ts_mask_keep(&part.mask, &tile->inside)
                   : ts_mask_remove(&part.mask, &tile->inside)) {
            part.count = tile->job->raster->count(&part.mask);
            ts_tsp_shade_part(tile, &part, list, inside);
        }
    }
}
