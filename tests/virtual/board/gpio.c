/* SPDX-License-Identifier: MIT */
#include "tests/virtual/board/gpio.h"

#include <errno.h>
#include <string.h>

#include "tests/virtual/board/header.h"
#include "tests/virtual/bus.h"

#define EDGE_FLAGS (GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING)
#define BIAS_FLAGS                                                       \
    (GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN | \
     GPIO_V2_LINE_FLAG_BIAS_DISABLED)

enum { OTHER_CHIP_LINES = 8 };

struct gpio_request {
    struct gpio_v2_line_request asked;
    bool held;
};

static GSList *requests; /* the latest first */

static uint32_t line_count(const struct gpio_chip *chip)
{
    return chip->is_header ? HEADER_LINES : OTHER_CHIP_LINES;
}

static int describe_chip(const struct gpio_chip *chip, struct gpiochip_info *info)
{
    *info = (struct gpiochip_info){.lines = line_count(chip)};
    snprintf(info->name, sizeof info->name, "gpiochip%d", chip->number);
    g_strlcpy(info->label, chip->label, sizeof info->label);
    return 0;
}

static int describe_line(const struct gpio_chip *chip, struct gpio_v2_line_info *info)
{
    if (info->offset >= line_count(chip))
        return -EINVAL;
    const struct header_line line =
        chip->is_header ? header_lines[info->offset] : (struct header_line){0};
    info->flags = (line.used ? GPIO_V2_LINE_FLAG_USED : 0) |
                  (line.output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT);
    memcpy(info->consumer, line.consumer, sizeof info->consumer);
    return 0;
}

static uint64_t flags_of(const struct gpio_v2_line_config *config, uint32_t position)
{
    for (uint32_t i = 0; i < config->num_attrs; i++)
        if (config->attrs[i].attr.id == GPIO_V2_LINE_ATTR_ID_FLAGS &&
            (config->attrs[i].mask >> position & 1))
            return config->attrs[i].attr.flags;
    return config->flags;
}

static bool first_level_of(const struct gpio_v2_line_config *config, uint32_t position)
{
    for (uint32_t i = 0; i < config->num_attrs; i++)
        if (config->attrs[i].attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES &&
            (config->attrs[i].mask >> position & 1))
            return config->attrs[i].attr.values >> position & 1;
    return false;
}

static int check_line(uint32_t number, uint64_t flags)
{
    const bool input = flags & GPIO_V2_LINE_FLAG_INPUT;
    const bool output = flags & GPIO_V2_LINE_FLAG_OUTPUT;
    if (number >= HEADER_LINES || (input && output) || ((flags & EDGE_FLAGS) && !input) ||
        ((flags & BIAS_FLAGS) && !input && !output))
        return -EINVAL;
    if (header_lines[number].used)
        return -EBUSY;
    if (flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW)
        violation("active-low lines are not modelled");
    return (flags & EDGE_FLAGS) && rig.settings.no_edges ? -ENXIO : 0;
}

static int grant(const struct gpio_chip *chip, const struct gpio_v2_line_request *asked)
{
    if (!chip->is_header)
        violation("a line of %s is taken, which is not the header's chip", chip->label);
    if (!chip->is_header || asked->num_lines == 0 || asked->num_lines > GPIO_V2_LINES_MAX ||
        asked->config.num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX)
        return -EINVAL;
    for (uint32_t i = 0; i < asked->num_lines; i++) {
        const int result = check_line(asked->offsets[i], flags_of(&asked->config, i));
        if (result < 0)
            return result;
    }
    for (uint32_t i = 0; i < asked->num_lines; i++) {
        struct header_line *line = &header_lines[asked->offsets[i]];
        const uint64_t flags = flags_of(&asked->config, i);
        line->used = true;
        line->output = flags & GPIO_V2_LINE_FLAG_OUTPUT;
        line->high = first_level_of(&asked->config, i);
        if (flags & BIAS_FLAGS)
            line->pulled_up = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
        memcpy(line->consumer, asked->consumer, sizeof line->consumer);
    }
    header_update();
    const struct gpio_request granted = {*asked, true};
    requests = g_slist_prepend(requests, g_memdup2(&granted, sizeof granted));
    return 0;
}

int gpio_serve_chip(const struct gpio_chip *chip, unsigned long request,
                    UMockdevIoctlData *argument)
{
    if (request != GPIO_GET_CHIPINFO_IOCTL && request != GPIO_V2_GET_LINEINFO_IOCTL &&
        request != GPIO_V2_GET_LINE_IOCTL)
        return -EINVAL;
    g_autoptr(UMockdevIoctlData) data =
        umockdev_ioctl_data_resolve(argument, 0, _IOC_SIZE(request), NULL);
    if (request == GPIO_GET_CHIPINFO_IOCTL)
        return describe_chip(chip, (void *)data->data);
    return request == GPIO_V2_GET_LINE_IOCTL ? grant(chip, (void *)data->data)
                                             : describe_line(chip, (void *)data->data);
}

struct gpio_request *gpio_latest_request(void)
{
    return requests->data;
}

static void let_busy_pass(void)
{
    if (rig.settings.overloaded)
        bus_sleep(epd_sim_status(rig.sim).busy_us);
}

int gpio_serve_request(struct gpio_request *lines, unsigned long request,
                       UMockdevIoctlData *argument)
{
    const bool sets = request == GPIO_V2_LINE_SET_VALUES_IOCTL;
    if (!sets && request != GPIO_V2_LINE_GET_VALUES_IOCTL)
        return -EINVAL;
    g_autoptr(UMockdevIoctlData) data =
        umockdev_ioctl_data_resolve(argument, 0, _IOC_SIZE(request), NULL);
    struct gpio_v2_line_values *values = (void *)data->data;
    if (values->mask == 0)
        return -EINVAL;
    if (!sets) {
        values->bits = 0;
        let_busy_pass();
    }
    for (uint32_t i = 0; i < lines->asked.num_lines; i++) {
        const uint32_t number = lines->asked.offsets[i];
        if (!(values->mask >> i & 1))
            continue;
        if (sets && !header_lines[number].output)
            return -EPERM;
        if (sets)
            header_lines[number].high = values->bits >> i & 1;
        else
            values->bits |= (uint64_t)header_read(number) << i;
    }
    header_update();
    return 0;
}

/* Only the edge with which BUSY goes active is modelled. */
int gpio_read_events(struct gpio_request *lines, UMockdevIoctlData *buffer)
{
    const bool rising = rig.panel->busy_high;
    const uint64_t edge = rising ? GPIO_V2_LINE_FLAG_EDGE_RISING : GPIO_V2_LINE_FLAG_EDGE_FALLING;
    const struct gpio_v2_line_event event = {.id = rising ? GPIO_V2_LINE_EVENT_RISING_EDGE
                                                          : GPIO_V2_LINE_EVENT_FALLING_EDGE,
                                             .offset = lines->asked.offsets[0]};
    if ((size_t)buffer->data_len < sizeof event)
        return -EINVAL;
    if (!header_is_busy_line(event.offset) || !(flags_of(&lines->asked.config, 0) & edge) ||
        !bus_take_busy_edge())
        return -EAGAIN;
    memcpy(buffer->data, &event, sizeof event);
    return sizeof event;
}

void gpio_release(struct gpio_request *lines)
{
    for (uint32_t i = 0; lines->held && i < lines->asked.num_lines; i++) {
        struct header_line *line = &header_lines[lines->asked.offsets[i]];
        line->used = false;
        line->consumer[0] = '\0';
        line->output = line->output && rig.settings.keeps_outputs;
    }
    lines->held = false;
    header_update();
}

int gpio_release_all(void)
{
    int count = 0;
    for (const GSList *item = requests; item; item = item->next) {
        count += ((struct gpio_request *)item->data)->held;
        gpio_release(item->data);
    }
    return count;
}
