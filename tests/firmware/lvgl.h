/* SPDX-License-Identifier: MIT */
/* Stands in for LVGL 9, which Debian lacks: the names and fields that a descriptor uses. */
#ifndef LVGL_H
#define LVGL_H

#include <stdint.h>

#define LV_ATTRIBUTE_MEM_ALIGN
#define LV_IMAGE_HEADER_MAGIC 0x19

enum { LV_COLOR_FORMAT_I1 = 0x07, LV_COLOR_FORMAT_I2, LV_COLOR_FORMAT_I4 };

typedef struct {
    struct {
        uint32_t magic : 8, cf : 8, flags : 16, w : 16, h : 16, stride : 16, reserved_2 : 16;
    } header;
    uint32_t data_size;
    const uint8_t *data;
    const void *reserved;
} lv_image_dsc_t;

#endif
