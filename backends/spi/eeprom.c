/* SPDX-License-Identifier: MIT */
/* The layout is that of eeprom.py in Pimoroni's inky library. */
#include "backends/spi/eeprom.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "backends/spi/node.h"

#define BUS_PATH "/dev/i2c-1"
#define OR_NAME_IT "name the panel with -p"

/* The size and colours come before the variant, but real boards have had them wrong. */
enum { EEPROM_ADDRESS = 0x50, RECORD_BYTES = 29, VARIANT_AT = 6 };

static bool read_variant(uint8_t *variant, struct epd_error *error)
{
    static const struct epd_node_kind kind = {
        "i2c",
        "I2C is switched off, so the Inky's EEPROM cannot be read. Run `sudo raspi-config "
        "nonint do_i2c 0`, or put dtparam=i2c_arm=on in config.txt and reboot; or " OR_NAME_IT};
    const int fd = epd_node_open(BUS_PATH, &kind, error);
    if (fd < 0)
        return false;
    /* With no stop between the two, an EEPROM that takes one address byte stores nothing. */
    uint8_t start[2] = {0};
    uint8_t record[RECORD_BYTES] = {0};
    struct i2c_msg messages[] = {{EEPROM_ADDRESS, 0, sizeof start, start},
                                 {EEPROM_ADDRESS, I2C_M_RD, sizeof record, record}};
    struct i2c_rdwr_ioctl_data exchange = {messages, EPD_COUNT(messages)};
    const bool done = ioctl(fd, I2C_RDWR, &exchange) >= 0 ||
                      epd_fail(error, EPD_ERROR_DEVICE,
                               "no EEPROM answers on " BUS_PATH " (%s); check that the Inky is "
                               "seated. The first ones have none: " OR_NAME_IT,
                               strerror(errno));
    close(fd);
    *variant = record[VARIANT_AT];
    return done;
}

struct epd_panel *epd_eeprom_find_panel(struct epd_error *error)
{
    uint8_t variant;
    if (!read_variant(&variant, error))
        return NULL;
    char alias[sizeof "inky-eeprom-255"];
    snprintf(alias, sizeof alias, "inky-eeprom-%u", variant);
    struct epd_panel *panel = epd_panel_open(alias, error);
    if (!panel && error->status == EPD_ERROR_USAGE)
        epd_error_set(error, EPD_ERROR_DEVICE,
                      "the Inky's EEPROM names display variant %u, which is not known; " OR_NAME_IT,
                      variant);
    return panel;
}
