/* SPDX-License-Identifier: MIT */
/* A job as its caller has set it up: options by name, and inputs. */
#ifndef EPD_JOB_JOB_H
#define EPD_JOB_JOB_H

#include "converters/output/output.h"
#include "converters/output/variant.h"
#include "converters/pipeline/options.h"
#include "converters/readback/readback.h"

enum epd_option_owner { EPD_FOR_JOB, EPD_FOR_PANEL, EPD_FOR_CONVERTER };

struct epd_setting {
    char name[EPD_NAME_SIZE];
    char *value;
    enum epd_option_owner owner;
};

struct epd_job_input {
    char *path;
    struct epd_frame *frame; /* NULL to read the path */
};

struct epd_job {
    struct epd_buffer settings; /* struct epd_setting, in the order given */
    struct epd_buffer inputs;   /* struct epd_job_input */
    struct epd_audience audience;

    /* The options' values. Whether one was given, epd_job_option() tells. */
    struct epd_panel *panel; /* a run gives it its options */
    struct epd_converter *converter;
    enum epd_file_format format;
    enum epd_target target;
    enum epd_input_kind from;
    struct epd_variant variant;
    uint32_t address;
    bool player, compress, keep_unchanged, warns_of_unused;
};

/* Each gives NULL past the last. */
const struct epd_setting *epd_job_setting(const struct epd_job *job, size_t index);
const struct epd_job_input *epd_job_input(const struct epd_job *job, size_t index);

/* The option's last value, or NULL. */
const char *epd_job_option(const struct epd_job *job, const char *name);

/* Sets the job's panel options on `panel`. */
bool epd_job_configure(const struct epd_job *job, struct epd_panel *panel, struct epd_error *error);

/* For a header's comment: the options that shape the bytes, without any machine's folders. */
void epd_job_record(const struct epd_job *job, struct epd_buffer *text);

#endif
