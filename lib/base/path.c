/* SPDX-License-Identifier: MIT */
#include "lib/base/path.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

const char *epd_input_name(const char *path)
{
    return epd_is_standard_input(path) ? "standard input" : path;
}

const char *epd_path_basename(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool epd_is_standard_input(const char *path)
{
    return strcmp(path, "-") == 0;
}

bool epd_is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

const char *epd_extension_of(const char *path)
{
    const char *base_name = epd_path_basename(path);
    const char *dot = strrchr(base_name, '.');
    return dot && dot != base_name ? dot : base_name + strlen(base_name);
}

bool epd_has_extension(const char *path, const char *extension)
{
    return strcasecmp(epd_extension_of(path), extension) == 0;
}

bool epd_names_folder(const char *path)
{
    struct stat status;
    return *path && !epd_is_standard_output(path) &&
           (!*epd_path_basename(path) || (stat(path, &status) == 0 && S_ISDIR(status.st_mode)));
}

void epd_path_append_folder(struct epd_buffer *path, const char *folder)
{
    epd_buffer_printf(path, "%s%s", folder, *epd_path_basename(folder) ? "/" : "");
}
