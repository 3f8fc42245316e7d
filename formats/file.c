/* An output goes to a temporary file beside its target, and is renamed over it when complete. */
#include "formats/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/detect.h"

static bool fail_too_large(ts_error *error) {
    return ts_fail(error, "larger than the limit of %zu MiB for a file", TS_MAX_FILE_SIZE / TS_MIB);
}

static bool read_all(int file, ts_buffer *content, ts_error *error) {
    struct stat status;
    size_t step = 64 * TS_KIB;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode)) {
        if ((size_t)status.st_size > TS_MAX_FILE_SIZE) {
            return fail_too_large(error);
        }
        step = (size_t)status.st_size + 1;
    }
    for (;;) {
        const size_t size = content->size;
        uint8_t *to = ts_buffer_extend(content, step);
        if (!to) {
            return ts_fail_memory(error);
        }
        const ssize_t got = read(file, to, step);
        ts_buffer_truncate(content, size + (size_t)TS_MAX(got, 0));
        if (got <= 0) {
            return got == 0 || ts_fail(error, "cannot read: %s", strerror(errno));
        }
        if (content->size > TS_MAX_FILE_SIZE) {
            return fail_too_large(error);
        }
        step = (size_t)got < step ? step - (size_t)got : TS_MIB;
    }
}

static bool read_start(int file, ts_buffer *content, ts_error *error) {
    uint8_t *to = ts_buffer_extend(content, TS_DETECT_SIZE);
    if (!to) {
        return ts_fail_memory(error);
    }
    const ssize_t got = pread(file, to, TS_DETECT_SIZE, 0);
    ts_buffer_truncate(content, (size_t)TS_MAX(got, 0));
    return got >= 0 || ts_fail(error, "cannot read: %s",
                               errno == ESPIPE ? "it is a pipe, not a file" : strerror(errno));
}

static bool read_with(bool (*reader)(int, ts_buffer *, ts_error *), const char *path,
                      ts_buffer *content, ts_error *error) {
    ts_buffer_truncate(content, 0);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return ts_fail(error, "cannot open: %s", strerror(errno));
    }
    const bool ok = reader(file, content, error);
    close(file);
    if (!ok) {
        ts_buffer_free(content);
    }
    return ok;
}

bool ts_file_read_unnamed(const char *path, ts_buffer *content, ts_error *error) {
    return read_with(read_all, path, content, error);
}

bool ts_file_read(const char *path, ts_buffer *content, ts_error *error) {
    return read_with(read_all, path, content, error) || ts_fail_in(error, "%s", path);
}

bool ts_file_read_start(const char *path, ts_buffer *content, ts_error *error) {
    return read_with(read_start, path, content, error) || ts_fail_in(error, "%s", path);
}

const char *ts_path_basename(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static char *take_text(ts_buffer *text) {
    if (text->failed) {
        ts_buffer_free(text);
    }
    return (char *)text->data;
}

char *ts_path_beside(const char *anchor, const char *name) {
    ts_buffer path = {0};
    if (name[0] != '/') {
        ts_put_bytes(&path, anchor, (size_t)(ts_path_basename(anchor) - anchor));
    }
    for (; *name; name++) {
        ts_put_u8(&path, *name == '\\' ? '/' : (uint8_t)*name);
    }
    ts_put_text(&path, "");
    return take_text(&path);
}

/* Respells the last part of `path`, which begins at `part`, as its folder does. Of several
 * spellings it takes the first in byte order, so the choice is the same on every host. */
static bool match_case(char *path, char *part) {
    if (access(path, F_OK) == 0) {
        return true;
    }
    const char first = *part;
    *part = 0;
    DIR *folder = opendir(part == path ? "." : path);
    *part = first;
    if (!folder) {
        return false;
    }
    bool found = false;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strcasecmp(entry->d_name, part) == 0 && (!found || strcmp(entry->d_name, part) < 0)) {
            memcpy(part, entry->d_name, strlen(part));
            found = true;
        }
    }
    closedir(folder);
    return found;
}

char *ts_path_find_beside(const char *anchor, const char *name) {
    char *path = ts_path_beside(anchor, name);
    if (!path || access(path, F_OK) == 0) {
        return path;
    }
    for (char *part = path + strlen(path) - strlen(name);;) {
        char *slash = strchr(part, '/');
        if (slash) {
            *slash = 0;
        }
        if (*part && !match_case(path, part)) {
            free(path);
            return NULL;
        }
        if (!slash) {
            return path;
        }
        *slash = '/';
        part = slash + 1;
    }
}

bool ts_path_make_parents(const char *path, ts_error *error) {
    char *copy = strdup(path);
    bool ok = copy || ts_fail_memory(error);
    for (char *slash = copy; ok && *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        if (mkdir(copy, 0777) != 0 && errno != EEXIST) {
            ok = ts_fail(error, "%s: cannot make the folder: %s", copy, strerror(errno));
        }
        *slash = '/';
    }
    free(copy);
    return ok;
}

static int open_temporary(ts_output *output) {
    int file = -1;
    errno = EEXIST;
    for (unsigned attempt = 0; file < 0 && errno == EEXIST && attempt < 1000; attempt++) {
        char name[256];
        snprintf(name, sizeof name, "%.200s.%d-%u.part", ts_path_basename(output->target),
                 (int)getpid(), attempt);
        free(output->temporary);
        output->temporary = ts_path_beside(output->target, name);
        if (output->temporary) {
            file = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        }
    }
    if (file < 0) {
        free(output->temporary);
        output->temporary = NULL;
    }
    return file;
}

static int open_target(ts_output *output) {
    struct stat status;
    const bool exists = stat(output->path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        /* A pipe or a device cannot be replaced, and has no older content to keep. */
        return open(output->path, O_WRONLY | O_CLOEXEC);
    }
    if (exists && access(output->path, W_OK) != 0) {
        return -1;
    }
    output->target = exists ? realpath(output->path, NULL) : strdup(output->path);
    const int file = output->target ? open_temporary(output) : -1;
    if (file >= 0 && exists) {
        fchmod(file, status.st_mode & 0777);
    }
    return file;
}

bool ts_output_open(ts_output *output, const char *path, ts_error *error) {
    *output = (ts_output){.path = strdup(path)};
    const int file = output->path ? open_target(output) : -1;
    output->stream = file >= 0 ? fdopen(file, "wb") : NULL;
    if (!output->stream) {
        ts_fail(error, "%s: cannot write: %s", path, strerror(errno));
        if (file >= 0) {
            close(file);
        }
        ts_output_discard(output);
        return false;
    }
    return true;
}

void ts_output_write(ts_output *output, const void *data, size_t size) {
    if (size > 0 && !output->failure && fwrite(data, 1, size, output->stream) != size) {
        output->failure = errno ? errno : EIO;
    }
}

bool ts_output_commit(ts_output *output, ts_error *error) {
    if (ferror(output->stream) && !output->failure) {
        output->failure = EIO;
    }
    if (fclose(output->stream) != 0 && !output->failure) {
        output->failure = errno;
    }
    output->stream = NULL;
    if (!output->failure && output->temporary) {
        if (rename(output->temporary, output->target) == 0) {
            free(output->temporary);
            output->temporary = NULL;
        } else {
            output->failure = errno;
        }
    }
    const bool ok = !output->failure ||
                    ts_fail(error, "%s: cannot write: %s", output->path, strerror(output->failure));
    ts_output_discard(output);
    return ok;
}

void ts_output_discard(ts_output *output) {
    if (output->stream) {
        fclose(output->stream);
    }
    if (output->temporary) {
        unlink(output->temporary);
    }
    free(output->path);
    free(output->target);
    free(output->temporary);
    *output = (ts_output){0};
}

bool ts_file_write(const char *path, ts_bytes content, ts_error *error) {
    ts_output output;
    if (!ts_output_open(&output, path, error)) {
        return false;
    }
    ts_output_write(&output, content.data, content.size);
    return ts_output_commit(&output, error);
}
