/* Draws an evaluated NVF scene: turns each shape's camera, lights, material, texture and fog into
 * the state of the RSP and the RDP. */
#include "core/fmath.h"
#include "hle/nvf/internal.h"

enum { AMBIENT, EMISSION, DIFFUSE, PRIMITIVE, FOG_PRIMITIVE }; /* a material's fields */
enum { ENV_EMISSION = 1, ENV_AMBIENT = 2 };
enum { FOG_NEAR, FOG_FAR, FOG_COLOR, FOG_RANGE = 1000 };
enum { CODE_SHADE = 4, CODE_ZERO = 31, TILE_COORDINATE_MASK = 0xfff, DEEPEST_CLEAR = 0xfffc };

typedef struct painter {
    ts_nvf_scene *scene;
    const ts_nvf *file;
    const ts_nvf_node *image, *palette; /* what texture memory holds */
    ts_nvf_camera *camera;
    ts_nvf_posed posed;
    mat3 to_world; /* the posed transform, without its position */
    vec3 world_lights[TS_NVF_MAX_LIGHTS];
    ts_nvf_rsp rsp;
} painter;

static void to_bytes(const float *color, uint8_t bytes[4]) {
    for (int i = 0; i < 4; i++) {
        bytes[i] = ts_nvf_to_byte(color[i]);
    }
}

/* The RSP turns directions into the model's space by the transposed matrix, not normals out of it.
 */
static void to_model(painter *self, vec3 direction, vec3 result) {
    for (int axis = 0; axis < 3; axis++) {
        result[axis] = glm_vec3_dot(self->to_world[axis], direction);
    }
    glm_vec3_normalize(result);
}

static void set_matrices(painter *self) {
    ts_nvf_camera *camera = self->camera;
    ts_nvf_transform *transform = &self->posed.transform;
    const float focal = (float)(1 / ts_tan(camera->fov * TS_PI / 360));
    const float depth = camera->near - camera->far;
    vec3 offset;
    glm_vec3_sub(transform->position, camera->position, offset);
    for (int row = 0; row < 4; row++) {
        if (row < 3) {
            glm_vec3_scale(transform->scaled[row], transform->scale[row], self->to_world[row]);
        }
        float *world = row < 3 ? self->to_world[row] : offset;
        float *clip = self->rsp.to_clip[row];
        const float z = glm_vec3_dot(world, camera->rotation[2]);
        clip[0] = glm_vec3_dot(world, camera->rotation[0]) * focal / camera->aspect;
        clip[1] = glm_vec3_dot(world, camera->rotation[1]) * focal;
        clip[2] = z * (camera->near + camera->far) / depth;
        clip[3] = -z;
    }
    self->rsp.to_clip[3][2] += 2 * camera->near * camera->far / depth;
    to_model(self, camera->rotation[0], self->rsp.look[0]);
    to_model(self, camera->rotation[1], self->rsp.look[1]);
}

static void add_light(painter *self, vec3 direction, vec3 color, vec3 diffuse) {
    ts_nvf_rsp *rsp = &self->rsp;
    if (rsp->light_count == TS_NVF_MAX_LIGHTS) {
        ts_warn(self->scene->context, "only the first %d lights of a set shine", TS_NVF_MAX_LIGHTS);
        return;
    }
    glm_vec3_normalize_to(direction, self->world_lights[rsp->light_count]);
    to_model(self, direction, rsp->lights[rsp->light_count].direction);
    glm_vec3_mul(color, diffuse, rsp->lights[rsp->light_count++].color);
}

/* A point light shines on the whole shape as it does on the shape's origin. */
static void add_light_node(painter *self, const ts_nvf_node *light, vec3 origin, vec3 diffuse) {
    vec3 direction, color;
    glm_vec3_copy(ts_nvf_field(self->file, light, 0), direction);
    glm_vec3_copy(ts_nvf_field(self->file, light, 1), color);
    if (light->kind == TS_NVF_LGTP) {
        const float *falloff = ts_nvf_field(self->file, light, 2);
        glm_vec3_sub(direction, origin, direction);
        const float d = glm_vec3_norm(direction);
        glm_vec3_divs(color, falloff[0] + falloff[1] * d + falloff[2] * d * d, color);
    }
    add_light(self, direction, color, diffuse);
}

static void set_lights(painter *self, const ts_nvf_node *material, vec3 origin) {
    ts_nvf_rsp *rsp = &self->rsp;
    const ts_nvf_node *set = ts_nvf_follow(self->file, material->uses, 0);
    float *diffuse = ts_nvf_field(self->file, material, DIFFUSE);
    vec3 ambient = {0.3F, 0.3F, 0.3F};
    if (set) {
        glm_vec3_copy(ts_nvf_field(self->file, set, 0), ambient);
    } else {
        add_light(self, (vec3){0, 0, 1}, (vec3){1, 1, 1}, diffuse);
    }
    for (uint32_t i = 0; set && i < TS_MIN(set->uses.count, TS_NVF_MAX_LIGHTS + 1); i++) {
        const ts_nvf_node *light = ts_nvf_follow(self->file, set->uses, i);
        if (light) {
            add_light_node(self, light, origin, diffuse);
        }
    }
    const uint8_t moved = material->material.env_color_mode;
    vec4 environment = {0, 0, 0, 255};
    glm_vec3_zero(rsp->base_color);
    glm_vec3_muladds(ts_nvf_field(self->file, material, EMISSION), 1,
                     moved & ENV_EMISSION ? environment : rsp->base_color);
    glm_vec3_muladd(ts_nvf_field(self->file, material, AMBIENT), ambient,
                    moved & ENV_AMBIENT ? environment : rsp->base_color);
    to_bytes(environment, rsp->mode.environment);
}

static void set_material(painter *self, const ts_nvf_node *node, vec3 origin) {
    ts_nvf_rsp *rsp = &self->rsp;
    const bool fog = self->scene->fog != NULL;
    rsp->light_count = 0;
    rsp->lit = node && node->material.lighting;
    rsp->smooth = !node || node->material.smooth;
    rsp->effect = rsp->lit ? node->material.effect : TS_NVF_NO_EFFECT;
    if (!node) {
        for (int i = 0; i < 4; i++) {
            memcpy(rsp->mode.combiner[i / 2][i % 2],
                   (const uint8_t[]){CODE_ZERO, CODE_ZERO, CODE_ZERO, CODE_SHADE}, 4);
        }
        return;
    }
    memcpy(rsp->mode.combiner, node->material.combiner[fog], sizeof rsp->mode.combiner);
    to_bytes(ts_nvf_field(self->file, node, fog && node->old ? FOG_PRIMITIVE : PRIMITIVE),
             rsp->mode.primitive);
    if (rsp->lit) {
        set_lights(self, node, origin);
    } else if (node->material.env_color_mode & ENV_EMISSION) {
        to_bytes(ts_nvf_field(self->file, node, EMISSION), rsp->mode.environment);
        rsp->mode.environment[3] = 255;
    }
}

static void load_tmem(painter *self, uint32_t address, const void *data, size_t size) {
    if (size > 0) {
        ts_gpu_feed(self->rsp.rdp, &(ts_gpu_input){TS_RDP_PORT_TMEM, address, self->rsp.tag, data,
                                                   (uint32_t)size});
    }
}

/* The two may overlap, so a change of either loads both. */
static void load_texels(painter *self, const ts_nvf_node *image, const ts_nvf_node *palette) {
    if (image == self->image && palette == self->palette) {
        return;
    }
    self->image = image;
    self->palette = palette;
    for (int part = 0; image && part < 2; part++) {
        const ts_bytes bytes = image->image[part].bytes;
        load_tmem(self, image->image[part].address, bytes.data, bytes.size);
    }
    if (palette) {
        uint8_t words[TS_RDP_TMEM_SIZE - TS_RDP_TLUT_ADDRESS];
        const ts_bytes colors = palette->palette.colors;
        for (size_t i = 0; i < colors.size * 4; i++) {
            words[i] = colors.data[i / 8 * 2 + i % 2];
        }
        load_tmem(self, TS_RDP_TLUT_ADDRESS, words, colors.size * 4);
    }
}

/* Slides a tile so that its middle lies where the normal is halfway between light and eye. */
static void place_highlight(painter *self, unsigned index) {
    ts_rdp_tile *tile = &self->rsp.mode.tiles[index];
    vec3 half;
    glm_vec3_add(self->world_lights[index], self->camera->rotation[2], half);
    glm_vec3_normalize(half);
    for (int axis = 0; axis < 2; axis++) {
        const int extent = (tile->high[axis] - tile->low[axis]) & TILE_COORDINATE_MASK;
        const float along = glm_vec3_dot(half, self->camera->rotation[axis]);
        const uint32_t low = (uint32_t)ts_float_to_int((float)(extent + 4) * (1 + along / 2));
        tile->low[axis] = low & TILE_COORDINATE_MASK;
        tile->high[axis] = (low + (uint32_t)extent) & TILE_COORDINATE_MASK;
    }
}

static void set_tile(painter *self, const ts_nvf_node *texture, uint32_t index) {
    const ts_nvf_tile *from = &self->file->tiles.items[texture->texture.tiles.first + index];
    ts_rdp_tile *tile = &self->rsp.mode.tiles[index];
    *tile = (ts_rdp_tile){.address = from->texel_offset % (TS_RDP_TMEM_SIZE / 8),
                          .stride = from->stride % (TS_RDP_TMEM_SIZE / 8),
                          .format = from->format,
                          .palette = from->lut_offset};
    for (unsigned axis = 0; axis < 2; axis++) {
        tile->low[axis] = ts_float_to_int(ts_nvf_field(self->file, texture, axis * 2)[index]) &
                          TILE_COORDINATE_MASK;
        tile->high[axis] = ts_float_to_int(ts_nvf_field(self->file, texture, axis * 2 + 1)[index]) &
                           TILE_COORDINATE_MASK;
        tile->clamp[axis] = from->clamp[axis];
        tile->shift[axis] = from->shift[axis];
        tile->mask[axis] = from->mask[axis];
    }
    if (self->rsp.effect == TS_NVF_SPECULAR && index < TS_MIN(self->rsp.light_count, 2)) {
        place_highlight(self, index);
    }
}

static void set_texture(painter *self, const ts_nvf_node *node) {
    ts_rdp_mode *mode = &self->rsp.mode;
    mode->tile_count = node ? node->texture.tiles.count : 0;
    if (!node) {
        glm_vec2_zero(self->rsp.texture_scale);
        return;
    }
    const ts_nvf_texture *texture = &node->texture;
    const ts_nvf_node *palette = ts_nvf_follow(self->file, node->uses, TS_NVF_TEXTURE_PALETTE);
    load_texels(self, ts_nvf_follow(self->file, node->uses, TS_NVF_TEXTURE_IMAGE), palette);
    mode->mipmap = texture->mipmap;
    mode->detail = TS_MIN(texture->detail, TS_RDP_DETAIL);
    mode->filter = TS_MIN(texture->filter, TS_RDP_AVERAGE);
    mode->perspective = texture->perspective;
    mode->yuv_convert = texture->yuv_convert;
    mode->ia_palette = palette && palette->palette.format;
    for (int axis = 0; axis < 2; axis++) {
        self->rsp.texture_scale[axis] = (float)texture->scaling[axis] / 65536;
    }
    for (uint32_t i = 0; i < texture->tiles.count; i++) {
        set_tile(self, node, i);
    }
}

/* Fog takes the place of shade alpha. A shape that needs its own gets one amount for all of it. */
static void set_fog(painter *self, const ts_nvf_shape *shape, vec3 origin) {
    ts_nvf_rsp *rsp = &self->rsp;
    const ts_nvf_node *fog = self->scene->fog;
    rsp->fogs = fog && !(shape->flags & TS_NVF_VERTEX_ALPHA);
    if (!fog) {
        return;
    }
    rsp->fog_near = *ts_nvf_field(self->file, fog, FOG_NEAR);
    rsp->fog_far = *ts_nvf_field(self->file, fog, FOG_FAR);
    to_bytes(ts_nvf_field(self->file, fog, FOG_COLOR), rsp->mode.fog);
    if (!rsp->fogs) {
        ts_nvf_camera *camera = self->camera;
        vec3 to_camera;
        glm_vec3_sub(camera->position, origin, to_camera);
        const float depth = glm_vec3_dot(to_camera, camera->rotation[2]);
        const float place = (depth - camera->near) / (camera->far - camera->near) * FOG_RANGE;
        rsp->mode.fog[3] =
            ts_nvf_to_byte(255 * (place - rsp->fog_near) / (rsp->fog_far - rsp->fog_near));
    }
}

static void set_render_mode(painter *self, const ts_nvf_shape *shape) {
    const struct ts_nvf_pass *pass = &shape->passes[self->scene->fog != NULL];
    ts_rdp_mode *mode = &self->rsp.mode;
    self->rsp.cull = shape->flags;
    mode->cycle = pass->cycle;
    mode->alpha_compare = TS_MIN(pass->alpha_compare, TS_RDP_COMPARE_DITHER);
    mode->alpha_dither = pass->alpha_dither;
    mode->render_mode = pass->render_mode;
    if (!(shape->flags & TS_NVF_Z_BUFFER)) {
        mode->render_mode &= ~(TS_RDP_Z_CMP | TS_RDP_Z_UPD);
    }
    memcpy(mode->blend, pass->blend_color, sizeof mode->blend);
    memcpy(mode->blender, pass->blender, sizeof mode->blender);
}

static ts_tag tag_of(const painter *self, const ts_nvf_node *owner, const ts_nvf_node *shape) {
    const ts_nvf_node *nodes = self->file->nodes.items;
    const ts_origin origin = {.routine = "NVF scene",
                              .node = (int32_t)(owner - nodes),
                              .node_name = owner->name[0] ? owner->name : NULL,
                              .part_kind = shape ? "shape" : NULL,
                              .part = shape ? (int32_t)(shape - nodes) : -1};
    return ts_origins_intern(self->scene->context->origins, &origin);
}

static void draw_instance(painter *self, ts_nvf_instance *instance) {
    static const ts_nvf_shape marker = {
        TS_NVF_Z_BUFFER,
        {{.cycle = TS_RDP_ONE_CYCLE, .render_mode = TS_RDP_Z_CMP | TS_RDP_Z_UPD},
         {.cycle = TS_RDP_ONE_CYCLE, .render_mode = TS_RDP_Z_CMP | TS_RDP_Z_UPD}}};
    const ts_nvf_node *node = instance->node;
    if (!ts_nvf_pose(self->scene, instance, &self->posed)) {
        return;
    }
    const ts_nvf_shape *shape = node->kind == TS_NVF_SHAP ? &node->shape : &marker;
    float *origin = instance->transform.position;
    self->camera = &self->scene->cameras[node->group];
    self->rsp.tag = tag_of(self, instance->owner ? instance->owner : node, node);
    set_matrices(self);
    set_render_mode(self, shape);
    set_material(self, ts_nvf_follow(self->file, node->uses, TS_NVF_SHAPE_MATERIAL), origin);
    set_texture(self, ts_nvf_follow(self->file, node->uses, TS_NVF_SHAPE_TEXTURE));
    set_fog(self, shape, origin);
    ts_nvf_run_steps(self->scene, &self->rsp, &self->posed);
}

/* The depth buffer's words hold an exponent of 3 bits, a mantissa of 11, and 2 bits of slope. */
static uint32_t expand_depth(uint32_t word) {
    const uint32_t exponent = ts_bits(word, 13, 3);
    const uint32_t range = TS_RDP_MAX_DEPTH + 1;
    return range - (range >> exponent) + (ts_bits(word, 2, 11) << (6 - TS_MIN(exponent, 6)));
}

void ts_nvf_draw(ts_nvf_scene *scene, ts_gpu *rdp, uint32_t backdrop) {
    painter self = {.scene = scene, .file = &scene->file, .rsp.rdp = rdp};
    const ts_nvf_node *background = scene->background;
    ts_rdp_fill fill = {backdrop, expand_depth(background ? background->word : DEEPEST_CLEAR)};
    if (background) {
        uint8_t color[4];
        to_bytes(ts_nvf_field(self.file, background, 0), color);
        fill.color = ts_load32(color);
    }
    const ts_tag tag = background ? tag_of(&self, background, NULL) : 0;
    ts_gpu_feed(rdp, &(ts_gpu_input){TS_RDP_PORT_FILL, 0, tag, &fill, sizeof fill});
    for (size_t i = 0; i < scene->shapes.count && ts_nvf_spend(scene, TS_NVF_NODE_COST); i++) {
        draw_instance(&self, &scene->shapes.items[i]);
    }
}
