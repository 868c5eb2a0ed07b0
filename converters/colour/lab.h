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

static inline struct epd_triple epd_xyz_from_light(struct epd_light light)
{
    /* The sRGB matrix, each row divided by its sum. */
    static const double rows[3][3] = {
        {0.43388, 0.37622, 0.18990}, {0.21260, 0.71520, 0.07220}, {0.01772, 0.10946, 0.87282}};
    struct epd_triple xyz;
    for (size_t i = 0; i < 3; i++)
        xyz.v[i] =
            rows[i][0] * light.rgb[0] + rows[i][1] * light.rgb[1] + rows[i][2] * light.rgb[2];
    return xyz;
}

/* CIELAB's curve for one of X, Y and Z, and its slope there. */
double epd_lab_curve(double share, double *slope);

struct epd_triple epd_lab_from_light(struct epd_light light);

/* From curved X, Y and Z, without L*'s offset: it serves for differences too. */
static inline struct epd_triple epd_lab_from_curved(double x, double y, double z)
{
    return (struct epd_triple){{116 * y, 500 * (x - y), 200 * (y - z)}};
}

#endif
