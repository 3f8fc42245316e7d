/* libgte's matrix routines. Products go through the GTE, so they round and saturate as it does and
 * leave the same matrix behind in it. Angles and scaling are 32-bit CPU arithmetic. */
#include "core/fmath.h"
#include "hle/libgs/gs.h"

enum { TURN = 4096, HALF_TURN = TURN / 2, QUARTER_TURN = TURN / 4, SHORT_BITS = 15 };

/* The 3x3 part and its padding, which the library writes as one run of words. */
#define ROTATION_SIZE offsetof(ts_gs_matrix, t)

ts_gs_matrix ts_gs_read_matrix(ts_libgs *gs, uint32_t address) {
    ts_gs_matrix matrix;
    ts_gs_read(gs, address, &matrix, sizeof matrix);
    return matrix;
}

void ts_gs_write_matrix(ts_libgs *gs, uint32_t address, const ts_gs_matrix *matrix) {
    ts_gs_write(gs, address, matrix, sizeof *matrix);
}

void ts_gs_load_matrix(ts_libgs *gs, unsigned which, const ts_gs_matrix *matrix) {
    ts_gte_transform *target = &gs->gte->transform[which];
    memcpy(target->m, matrix->m, sizeof target->m);
    target->m33_sign = (int16_t)(matrix->m[2][2] >> SHORT_BITS);
}

void ts_gs_load_transform(ts_libgs *gs, const ts_gs_matrix *matrix) {
    ts_gs_load_matrix(gs, TS_GTE_MX_ROTATION, matrix);
    memcpy(gs->gte->transform[TS_GTE_MX_ROTATION].t, matrix->t, sizeof matrix->t);
}

/* Leaves the result in MAC1 to MAC3 and IR1 to IR3. */
static void rotate(ts_libgs *gs, int32_t x, int32_t y, int32_t z, uint32_t shift) {
    int16_t *v = gs->gte->v[0];
    v[0] = (int16_t)x;
    v[1] = (int16_t)y;
    ts_gte_write(gs->gte, TS_GTE_VZ0, (uint32_t)z);
    ts_gs_gte(gs, TS_GTE_MVMVA_OF(TS_GTE_MX_ROTATION, TS_GTE_V_V0, TS_GTE_CV_NONE) | shift);
}

ts_gs_matrix ts_gs_multiply(ts_libgs *gs, const ts_gs_matrix *a, const ts_gs_matrix *b) {
    ts_gs_matrix product = *a;
    ts_gs_load_matrix(gs, TS_GTE_MX_ROTATION, a);
    for (int column = 0; column < 3; column++) {
        rotate(gs, b->m[0][column], b->m[1][column], b->m[2][column], TS_GTE_SF);
        for (int row = 0; row < 3; row++) {
            product.m[row][column] = (int16_t)gs->gte->ir[row + 1];
        }
    }
    product.m33_sign = (int16_t)(product.m[2][2] >> SHORT_BITS);
    return product;
}

/* The GTE takes 16 bits at a time, so each component goes through as a quotient and a remainder. */
ts_gs_vector ts_gs_apply_long(ts_libgs *gs, const ts_gs_matrix *matrix, const int32_t vector[3]) {
    const int32_t unit = 1 << SHORT_BITS;
    ts_gs_vector result;
    ts_gs_load_matrix(gs, TS_GTE_MX_ROTATION, matrix);
    rotate(gs, vector[0] / unit, vector[1] / unit, vector[2] / unit, 0);
    memcpy(result.v, &gs->gte->mac[1], sizeof result.v);
    rotate(gs, vector[0] % unit, vector[1] % unit, vector[2] % unit, TS_GTE_SF);
    for (int i = 0; i < 3; i++) {
        result.v[i] = ts_gs_plus(ts_gs_times(result.v[i], unit / TS_GS_ONE), gs->gte->mac[i + 1]);
    }
    return result;
}

ts_gs_matrix ts_gs_compose(ts_libgs *gs, const ts_gs_matrix *a, const ts_gs_matrix *b) {
    ts_gs_vector moved = ts_gs_apply_long(gs, a, b->t);
    ts_gs_matrix result = ts_gs_multiply(gs, a, b);
    for (int i = 0; i < 3; i++) {
        result.t[i] = ts_gs_plus(result.t[i], moved.v[i]);
    }
    return result;
}

int ts_gs_sine(int32_t angle) {
    double sine = TS_GS_ONE * ts_sin_turns((double)((uint32_t)angle % TURN) / TURN);
    return (int)(sine < 0 ? sine - 0.5 : sine + 0.5);
}

/* The rotation routines have a table of their own, whose falling quarters are one step early. */
static int skewed_sine(uint32_t step) {
    uint32_t within = step % HALF_TURN;
    int sine = ts_gs_sine((int32_t)(within < QUARTER_TURN ? within : HALF_TURN - 1 - within));
    return step % TURN < HALF_TURN ? sine : -sine;
}

typedef struct turn {
    int32_t sine, cosine;
} turn;

static turn turn_of(int32_t angle) {
    uint32_t step = (uint32_t)(angle < 0 ? ts_gs_negated(angle) : angle);
    int sine = skewed_sine(step);
    return (turn){angle < 0 ? -sine : sine, skewed_sine(step + QUARTER_TURN)};
}

static int32_t product(int32_t a, int32_t b) {
    return ts_gs_times(a, b) >> TS_GS_FRACTION;
}

ts_gs_matrix ts_gs_rotation(const int16_t angles[3]) {
    turn x = turn_of(angles[0]);
    turn y = turn_of(angles[1]);
    turn z = turn_of(angles[2]);
    int32_t along = product(z.cosine, -y.sine);
    int32_t across = product(z.sine, -y.sine);
    const int32_t m[3][3] = {
        {product(z.cosine, y.cosine), product(-z.sine, y.cosine), y.sine},
        {product(z.sine, x.cosine) - product(along, x.sine),
         product(z.cosine, x.cosine) + product(across, x.sine), product(-y.cosine, x.sine)},
        {product(z.sine, x.sine) + product(along, x.cosine),
         product(z.cosine, x.sine) - product(across, x.cosine), product(y.cosine, x.cosine)},
    };
    ts_gs_matrix matrix = {0};
    for (int i = 0; i < 9; i++) {
        matrix.m[i / 3][i % 3] = (int16_t)m[i / 3][i % 3];
    }
    return matrix;
}

ts_gs_matrix ts_gs_transposed(const ts_gs_matrix *matrix) {
    ts_gs_matrix result = *matrix;
    for (int i = 0; i < 9; i++) {
        result.m[i / 3][i % 3] = matrix->m[i % 3][i / 3];
    }
    return result;
}

/* The last product is stored as a whole word, so its upper half lands in the padding. */
static void scale(ts_gs_matrix *matrix, const int32_t factors[3], bool by_rows) {
    matrix->m33_sign = (int16_t)(product(matrix->m[2][2], factors[2]) >> 16);
    for (int i = 0; i < 9; i++) {
        int16_t *element = &matrix->m[i / 3][i % 3];
        *element = (int16_t)product(*element, factors[by_rows ? i / 3 : i % 3]);
    }
}

void ts_gs_scale_columns(ts_gs_matrix *matrix, const int32_t factors[3]) {
    scale(matrix, factors, false);
}

/* The root of the top seven or eight bits, to nine binary places, scaled back. A negative value,
 * as from a sum of squares that overflowed, indexes back from the table of roots into that of the
 * sines. Programs are lit by such lengths. */
static int32_t square_root(int32_t value) {
    enum { SINE_AT_ROOT_ZERO = 970 };
    uint32_t bits = (uint32_t)(value < 0 ? ~value : value);
    if (bits == 0) {
        return 0;
    }
    int zeros = __builtin_clz(bits) & ~1;
    int32_t top = (int32_t)((uint32_t)value << zeros >> 24);
    uint32_t root = value < 0 ? (uint32_t)ts_gs_sine(SINE_AT_ROOT_ZERO + top - 256)
                              : (uint32_t)__builtin_sqrt((double)(top << 18));
    return (int32_t)(root << (31 - zeros) / 2 >> TS_GS_FRACTION);
}

int32_t ts_gs_length(int32_t x, int32_t y, int32_t z) {
    return square_root(
        ts_gs_plus(ts_gs_plus(ts_gs_times(x, x), ts_gs_times(y, y)), ts_gs_times(z, z)));
}

static ts_gs_matrix matrix_argument(ts_libgs *gs, unsigned index) {
    return ts_gs_read_matrix(gs, ts_gs_argument(gs, index));
}

/* Writes `size` bytes through a pointer argument, and returns that pointer as these routines do. */
static uint32_t give(ts_libgs *gs, unsigned index, const void *data, size_t size) {
    ts_gs_write(gs, ts_gs_argument(gs, index), data, size);
    return ts_gs_argument(gs, index);
}

static uint32_t multiply_into(ts_libgs *gs, unsigned index) {
    ts_gs_matrix a = matrix_argument(gs, 0);
    ts_gs_matrix b = matrix_argument(gs, 1);
    ts_gs_matrix result = ts_gs_multiply(gs, &a, &b);
    return give(gs, index, &result, ROTATION_SIZE);
}

static uint32_t mul_matrix(ts_libgs *gs) {
    return multiply_into(gs, 0);
}

static uint32_t mul_matrix2(ts_libgs *gs) {
    return multiply_into(gs, 1);
}

static uint32_t mul_matrix0(ts_libgs *gs) {
    return multiply_into(gs, 2);
}

/* Unlike the coordinate routines, this takes only 16 bits of the second translation. */
static uint32_t comp_matrix(ts_libgs *gs) {
    ts_gs_matrix a = matrix_argument(gs, 0);
    ts_gs_matrix b = matrix_argument(gs, 1);
    ts_gs_matrix result = ts_gs_multiply(gs, &a, &b);
    rotate(gs, b.t[0], b.t[1], b.t[2], TS_GTE_SF);
    for (int i = 0; i < 3; i++) {
        result.t[i] = ts_gs_plus(a.t[i], gs->gte->mac[i + 1]);
    }
    return give(gs, 2, &result, sizeof result);
}

static void apply_short(ts_libgs *gs) {
    ts_gs_matrix matrix = matrix_argument(gs, 0);
    int16_t v[3];
    ts_gs_read(gs, ts_gs_argument(gs, 1), v, sizeof v);
    ts_gs_load_matrix(gs, TS_GTE_MX_ROTATION, &matrix);
    rotate(gs, v[0], v[1], v[2], TS_GTE_SF);
}

static uint32_t apply_matrix(ts_libgs *gs) {
    apply_short(gs);
    return give(gs, 2, &gs->gte->mac[1], sizeof(ts_gs_vector));
}

static uint32_t apply_matrix_sv(ts_libgs *gs) {
    apply_short(gs);
    const int32_t *ir = gs->gte->ir;
    const int16_t v[3] = {(int16_t)ir[1], (int16_t)ir[2], (int16_t)ir[3]};
    return give(gs, 2, v, sizeof v);
}

static ts_gs_vector vector_argument(ts_libgs *gs, unsigned index) {
    ts_gs_vector vector;
    ts_gs_read(gs, ts_gs_argument(gs, index), &vector, sizeof vector);
    return vector;
}

static uint32_t apply_matrix_lv(ts_libgs *gs) {
    ts_gs_matrix matrix = matrix_argument(gs, 0);
    ts_gs_vector vector = vector_argument(gs, 1);
    ts_gs_vector result = ts_gs_apply_long(gs, &matrix, vector.v);
    return give(gs, 2, &result, sizeof result);
}

static uint32_t trans_matrix(ts_libgs *gs) {
    ts_gs_vector vector = vector_argument(gs, 1);
    ts_gs_write(gs, ts_gs_argument(gs, 0) + (uint32_t)ROTATION_SIZE, &vector, sizeof vector);
    return ts_gs_argument(gs, 0);
}

static uint32_t scale_argument(ts_libgs *gs, bool by_rows) {
    ts_gs_matrix matrix = matrix_argument(gs, 0);
    ts_gs_vector factors = vector_argument(gs, 1);
    scale(&matrix, factors.v, by_rows);
    return give(gs, 0, &matrix, ROTATION_SIZE);
}

static uint32_t scale_matrix(ts_libgs *gs) {
    return scale_argument(gs, false);
}

static uint32_t scale_matrix_l(ts_libgs *gs) {
    return scale_argument(gs, true);
}

static uint32_t transpose_matrix(ts_libgs *gs) {
    ts_gs_matrix matrix = matrix_argument(gs, 0);
    ts_gs_matrix result = ts_gs_transposed(&matrix);
    /* The real one copies element by element, so in place it mirrors the lower triangle. */
    if (ts_gs_argument(gs, 0) == ts_gs_argument(gs, 1)) {
        result.m[1][0] = matrix.m[1][0];
        result.m[2][0] = matrix.m[2][0];
        result.m[2][1] = matrix.m[2][1];
    }
    return give(gs, 1, result.m, sizeof result.m);
}

static uint32_t rot_matrix(ts_libgs *gs) {
    int16_t angles[3];
    ts_gs_read(gs, ts_gs_argument(gs, 0), angles, sizeof angles);
    ts_gs_matrix matrix = ts_gs_rotation(angles);
    return give(gs, 1, matrix.m, sizeof matrix.m);
}

/* Turns row `from` towards row `to`. */
static uint32_t turn_rows(ts_libgs *gs, int from, int to) {
    turn by = turn_of((int32_t)ts_gs_argument(gs, 0));
    ts_gs_matrix matrix = matrix_argument(gs, 1);
    for (int column = 0; column < 3; column++) {
        int32_t a = matrix.m[from][column];
        int32_t b = matrix.m[to][column];
        matrix.m[from][column] = (int16_t)((by.cosine * a - by.sine * b) >> TS_GS_FRACTION);
        matrix.m[to][column] = (int16_t)((by.sine * a + by.cosine * b) >> TS_GS_FRACTION);
    }
    return give(gs, 1, matrix.m, sizeof matrix.m);
}

static uint32_t rot_matrix_x(ts_libgs *gs) {
    return turn_rows(gs, 1, 2);
}

static uint32_t rot_matrix_y(ts_libgs *gs) {
    return turn_rows(gs, 2, 0);
}

static uint32_t rot_matrix_z(ts_libgs *gs) {
    return turn_rows(gs, 0, 1);
}

static uint32_t push_matrix(ts_libgs *gs) {
    uint32_t depth = (uint32_t)ts_gs_get(gs, TS_GS_MATRIX_STACK);
    if (depth >= TS_GS_STACKED_MATRICES * sizeof(ts_gs_matrix)) {
        ts_gs_warn(gs, "the stack already holds its %d matrices", TS_GS_STACKED_MATRICES);
        return 0;
    }
    ts_gs_write_matrix(gs, gs->globals[TS_GS_MATRIX_STACK] + 4 + depth,
                       &gs->gte->transform[TS_GTE_MX_ROTATION]);
    ts_gs_set(gs, TS_GS_MATRIX_STACK, (int32_t)(depth + sizeof(ts_gs_matrix)));
    return 0;
}

static uint32_t pop_matrix(ts_libgs *gs) {
    int32_t depth = ts_gs_get(gs, TS_GS_MATRIX_STACK);
    if (depth <= 0) {
        ts_gs_warn(gs, "the stack is empty");
        return 0;
    }
    depth -= (int32_t)sizeof(ts_gs_matrix);
    ts_gs_set(gs, TS_GS_MATRIX_STACK, depth);
    ts_gs_matrix top = ts_gs_read_matrix(gs, gs->globals[TS_GS_MATRIX_STACK] + 4 + (uint32_t)depth);
    ts_gs_load_transform(gs, &top);
    return 0;
}

/* Morphing: adds a share of each difference vector to its vertex. */
static uint32_t gte_mime_func(ts_libgs *gs) {
    uint32_t vertices = ts_gs_argument(gs, 0);
    uint32_t differences = ts_gs_argument(gs, 1);
    uint64_t size = (uint64_t)ts_gs_argument(gs, 2) * sizeof(ts_gs_svector);
    if (!ts_gs_view(gs, vertices, size) || !ts_gs_view(gs, differences, size)) {
        ts_gs_warn(gs, "the vectors run past the end of memory");
        return 0;
    }
    ts_gte_write(gs->gte, TS_GTE_IR0, ts_gs_argument(gs, 3));
    for (uint32_t offset = 0; offset < size; offset += sizeof(ts_gs_svector)) {
        int16_t v[3];
        ts_gs_read(gs, differences + offset, v, sizeof v);
        for (int i = 0; i < 3; i++) {
            gs->gte->ir[i + 1] = v[i];
        }
        ts_gs_gte(gs, TS_GTE_GPF | TS_GTE_SF);
        ts_gs_read(gs, vertices + offset, v, sizeof v);
        for (int i = 0; i < 3; i++) {
            v[i] = (int16_t)(v[i] + gs->gte->ir[i + 1]);
        }
        ts_gs_write(gs, vertices + offset, v, sizeof v);
        ts_gs_charge(gs, TS_GS_CYCLES_CELL);
    }
    return 0;
}

static uint32_t rsin(ts_libgs *gs) {
    return (uint32_t)ts_gs_sine((int32_t)ts_gs_argument(gs, 0));
}

static uint32_t rcos(ts_libgs *gs) {
    return (uint32_t)ts_gs_sine((int32_t)(ts_gs_argument(gs, 0) + QUARTER_TURN));
}

static uint32_t square_root0(ts_libgs *gs) {
    return (uint32_t)square_root((int32_t)ts_gs_argument(gs, 0));
}

const ts_gs_routine ts_gs_matrix_routines[] = {
    {"MulMatrix", 0x8002d2b8, mul_matrix, 170, TS_GS_FUNCTION, "M"},
    {"MulMatrix2", 0, mul_matrix2, 170, TS_GS_FUNCTION, "-M"},
    {"MulMatrix0", 0x8002c9f8, mul_matrix0, 170, TS_GS_FUNCTION, "--M"},
    {"CompMatrix", 0x8002c898, comp_matrix, 230, TS_GS_FUNCTION, "--M"},
    {"ApplyMatrix", 0x8002d4d8, apply_matrix, 70, TS_GS_FUNCTION, "--V"},
    {"ApplyMatrixSV", 0x8002d528, apply_matrix_sv, 70, TS_GS_FUNCTION, "--S"},
    {"ApplyMatrixLV", 0x8002cde0, apply_matrix_lv, 400, TS_GS_FUNCTION, "--V"},
    {"TransMatrix", 0x8002d588, trans_matrix, 35, TS_GS_FUNCTION, "M"},
    {"ScaleMatrix", 0x8002d5b8, scale_matrix, 200, TS_GS_FUNCTION, "M"},
    {"ScaleMatrixL", 0x8002cf70, scale_matrix_l, 200, TS_GS_FUNCTION, "M"},
    {"TransposeMatrix", 0x8002dea8, transpose_matrix, 80, TS_GS_FUNCTION, "-M"},
    {"RotMatrix", 0x8002def8, rot_matrix, 570, TS_GS_FUNCTION, "-M"},
    {"RotMatrixX", 0x8002e188, rot_matrix_x, 300, TS_GS_FUNCTION, "-M"},
    {"RotMatrixY", 0x8002e328, rot_matrix_y, 300, TS_GS_FUNCTION, "-M"},
    {"RotMatrixZ", 0x8002e4c8, rot_matrix_z, 300, TS_GS_FUNCTION, "-M"},
    {"PushMatrix", 0x8002d094, push_matrix, 60, TS_GS_VERIFIED, ""},
    {"PopMatrix", 0x8002d134, pop_matrix, 90, TS_GS_VERIFIED, ""},
    {"gteMIMefunc", 0x8002c778, gte_mime_func, 10, TS_GS_VERIFIED, "S"},
    {"rsin", 0, rsin, 40, TS_GS_FUNCTION, ""},
    {"rcos", 0, rcos, 30, TS_GS_FUNCTION, ""},
    {"SquareRoot0", 0, square_root0, 40, TS_GS_FUNCTION, ""},
    {0},
};
