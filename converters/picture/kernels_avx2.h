/* SPDX-License-Identifier: MIT */
#ifndef EPD_RESIZE_KERNELS_AVX2_H
#define EPD_RESIZE_KERNELS_AVX2_H

#include "converters/picture/kernels.h"

/* NULL unless this processor can run them. */
const struct epd_resize_kernels *epd_resize_kernels_avx2(void);

#endif
