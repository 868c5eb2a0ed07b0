/* SPDX-License-Identifier: MIT */
#include "converters/picture/placement.h"

/* Clearly landscape is at least 6:5, which takes in a 5:4 photo and leaves out a 192x176 panel. */
enum { CLEAR_LONG_SIDE = 6, CLEAR_SHORT_SIDE = 5 };

static bool clearly_longer(uint32_t side, uint32_t other)
{
    return side * CLEAR_SHORT_SIDE >= other * CLEAR_LONG_SIDE;
}

static bool fits_better_turned(struct epd_size picture, struct epd_size screen)
{
    if (picture.width == screen.height && picture.height == screen.width)
        return picture.width != picture.height;
    return (clearly_longer(picture.width, picture.height) &&
            clearly_longer(screen.height, screen.width)) ||
           (clearly_longer(picture.height, picture.width) &&
            clearly_longer(screen.width, screen.height));
}

static enum epd_rotate choose_turn(const struct epd_converter *converter, struct epd_size picture,
                                   struct epd_size screen)
{
    if (converter->rotate != EPD_ROTATE_AUTO)
        return converter->rotate;
    const bool turn = converter->sizing == EPD_SIZE_SCREEN && fits_better_turned(picture, screen);
    return turn ? EPD_ROTATE_90 : EPD_ROTATE_0;
}

static struct epd_size frame_size(const struct epd_converter *converter, struct epd_size picture,
                                  struct epd_size screen)
{
    if (converter->sizing == EPD_SIZE_GIVEN)
        return (struct epd_size){converter->width, converter->height};
    return converter->sizing == EPD_SIZE_SOURCE ? picture : screen;
}

static uint32_t scale_side(uint32_t side, uint32_t numerator, uint32_t denominator)
{
    const uint64_t scaled = ((uint64_t)side * numerator + denominator / 2) / denominator;
    return (uint32_t)EPD_MAX(scaled, 1);
}

static struct epd_size scaled_size(enum epd_fit fit, struct epd_size picture, struct epd_size frame)
{
    if (fit == EPD_FIT_NONE)
        return picture;
    if (fit == EPD_FIT_STRETCH)
        return frame;
    const bool wider =
        (uint64_t)picture.width * frame.height > (uint64_t)picture.height * frame.width;
    if (wider == (fit == EPD_FIT_CONTAIN))
        return (struct epd_size){frame.width,
                                 scale_side(picture.height, frame.width, picture.width)};
    return (struct epd_size){scale_side(picture.width, frame.height, picture.height), frame.height};
}

/* An odd pixel is cut from the frame's right or bottom, whichever end of the file that is. */
static struct epd_axis centred_axis(uint32_t source, uint32_t scaled, uint32_t room, bool mirrored)
{
    const uint32_t count = EPD_MIN(scaled, room);
    const uint32_t cut = scaled - count;
    return (struct epd_axis){
        .source = source,
        .scaled = scaled,
        .first = mirrored ? cut - cut / 2 : cut / 2,
        .count = count,
    };
}

struct epd_placement epd_placement_plan(const struct epd_converter *converter,
                                        struct epd_size screen, struct epd_size stored,
                                        struct epd_orientation upright)
{
    const struct epd_orientation flip = {
        .mirror_x = converter->flip == EPD_FLIP_HORIZONTAL,
        .mirror_y = converter->flip == EPD_FLIP_VERTICAL,
    };
    const enum epd_rotate turn = choose_turn(converter, epd_oriented_size(upright, stored), screen);
    const struct epd_orientation orientation =
        epd_orientation_then(epd_orientation_then(upright, flip), epd_orientation_clockwise(turn));

    const struct epd_size picture = epd_oriented_size(orientation, stored);
    const struct epd_size frame = frame_size(converter, picture, screen);
    const struct epd_size scaled = scaled_size(converter->fit, picture, frame);
    const struct epd_axis x =
        centred_axis(picture.width, scaled.width, frame.width, orientation.mirror_x);
    const struct epd_axis y =
        centred_axis(picture.height, scaled.height, frame.height, orientation.mirror_y);
    return (struct epd_placement){
        .across = orientation.transpose ? y : x,
        .down = orientation.transpose ? x : y,
        .orientation = orientation,
        .turned = turn,
        .frame = frame,
        .area = {(frame.width - x.count) / 2, (frame.height - y.count) / 2, x.count, y.count},
    };
}
