/* SPDX-License-Identifier: MIT */
/* Passing on what a conversion has remarked. */
#ifndef EPD_JOB_REMARKS_H
#define EPD_JOB_REMARKS_H

#include "converters/decode/remarks.h"
#include "lib/base/listener.h"

void epd_tell_remarks(const struct epd_audience *audience, const struct epd_remarks *remarks);

#endif
