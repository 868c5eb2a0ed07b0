/* SPDX-License-Identifier: MIT */
/* CIE XYZ and CIELAB, from IEEE arithmetic alone so that every machine gets the same bits. */
#ifndef EPD_LAB_H
#define EPD_LAB_H

#include "converters/colour/srgb.h"

enum { EPD_LAB_OFFSET = 16 }; /* of L* */

/* X, Y and Z as shares of white's, or L*, a* and b*. */
struct epd_triple {
    double v[3];
};

struct epd_triple epd_xyz_from_light(struct epd_light light);

/* CIELAB's curve for one of X, Y and Z, and its slope there. */
double epd_lab_curve(double share, double *slope);
double epd_lab_uncurve(double curved);

struct epd_triple epd_lab_from_light(struct epd_light light);

/* From curved X, Y and Z, without L*'s offset: it serves for differences too. */
static inline struct epd_triple epd_lab_from_curved(double x, double y, double z)
{
    return (struct epd_triple){{116 * y, 500 * (x - y), 200 * (y - z)}};
}

#endif
