/* SPDX-License-Identifier: MIT */
#include "backends/ft232h/adapter.h"

#include <ctype.h>
#include <ftdi.h>
#include <libusb.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/value.h"

#define INSTALL_THE_RULE                                                                        \
    "put the udev rule 70-epd-tools.rules in /etc/udev/rules.d (make install-udev), then plug " \
    "the adapter in again"
#define TRY_THE_SIMULATOR "To try without hardware, use -b sim -o glass.png"

enum { FTDI_VENDOR_ID = 0x0403, MAX_ADAPTERS = 64, STRING_SIZE = 128 };

/* The release number tells the FT2232H from the FT2232C/D, which lacks the opcodes that we use. */
static const struct chip {
    const char *name;
    uint16_t product_id, release;
    bool has_port_b, has_acbus;
} chips[] = {
    {"FT232H", 0x6014, 0x0900, false, true},
    {"FT2232H", 0x6010, 0x0700, true, true},
    {"FT4232H", 0x6011, 0x0800, true, false},
};

struct adapter {
    libusb_device *device;
    const struct chip *chip;
    char serial[STRING_SIZE], product[STRING_SIZE]; /* "" if there is none, or no permission */
    bool denied;
};

struct survey {
    struct ftdi_context *ftdi;
    libusb_device **devices;
    struct adapter adapters[MAX_ADAPTERS];
    size_t count;
};

static const struct chip *identify(libusb_device *device)
{
    struct libusb_device_descriptor descriptor;
    if (libusb_get_device_descriptor(device, &descriptor) != 0 ||
        descriptor.idVendor != FTDI_VENDOR_ID)
        return NULL;
    for (size_t i = 0; i < EPD_COUNT(chips); i++)
        if (descriptor.idProduct == chips[i].product_id && descriptor.bcdDevice == chips[i].release)
            return &chips[i];
    return NULL;
}

static unsigned usb_address(libusb_device *device)
{
    return libusb_get_bus_number(device) * 256U + libusb_get_device_address(device);
}

/* Sorted by USB address, so that an index means the same from one run to the next. */
static void add_adapter(struct survey *survey, libusb_device *device, const struct chip *chip)
{
    size_t at = survey->count++;
    for (; at > 0 && usb_address(survey->adapters[at - 1].device) > usb_address(device); at--)
        survey->adapters[at] = survey->adapters[at - 1];
    survey->adapters[at] = (struct adapter){.device = device, .chip = chip};
}

static bool begin_survey(struct survey *survey, struct epd_error *error)
{
    *survey = (struct survey){.ftdi = ftdi_new()};
    if (!survey->ftdi || libusb_get_device_list(survey->ftdi->usb_ctx, &survey->devices) < 0)
        return epd_fail(error, EPD_ERROR_DEVICE,
                        "no FT232H found: USB is not available here. " TRY_THE_SIMULATOR);
    for (size_t i = 0; survey->devices[i] && survey->count < MAX_ADAPTERS; i++) {
        const struct chip *chip = identify(survey->devices[i]);
        if (chip)
            add_adapter(survey, survey->devices[i], chip);
    }
    return true;
}

static void end_survey(struct survey *survey)
{
    if (survey->devices)
        libusb_free_device_list(survey->devices, 1);
}

static void read_string(libusb_device_handle *handle, uint8_t index, char text[STRING_SIZE])
{
    if (!index ||
        libusb_get_string_descriptor_ascii(handle, index, (uint8_t *)text, STRING_SIZE) < 0)
        text[0] = '\0';
    for (char *c = text; *c; c++)
        *c = isprint((uint8_t)*c) ? *c : '?';
}

/* Each string by itself: libftdi's own call fails on a chip with no serial number. */
static void read_strings(struct survey *survey)
{
    for (struct adapter *adapter = survey->adapters; adapter < survey->adapters + survey->count;
         adapter++) {
        libusb_device_handle *handle;
        struct libusb_device_descriptor descriptor;
        libusb_get_device_descriptor(adapter->device, &descriptor);
        const int result = libusb_open(adapter->device, &handle);
        adapter->denied = result == LIBUSB_ERROR_ACCESS;
        if (result != 0)
            continue;
        read_string(handle, descriptor.iSerialNumber, adapter->serial);
        read_string(handle, descriptor.iProduct, adapter->product);
        libusb_close(handle);
    }
}

static const char *shown_serial(const struct adapter *adapter)
{
    if (adapter->denied)
        return "(no permission)";
    return adapter->serial[0] ? adapter->serial : "(no serial)";
}

bool epd_adapter_list(struct epd_buffer *text, struct epd_error *error)
{
    struct survey survey;
    const bool done = begin_survey(&survey, error);
    read_strings(&survey);
    for (size_t i = 0; i < survey.count; i++) {
        const struct adapter *adapter = &survey.adapters[i];
        epd_buffer_printf(text, "%zu  %-7s  %-15s  usb %03u/%03u%s%s\n", i, adapter->chip->name,
                          shown_serial(adapter), libusb_get_bus_number(adapter->device),
                          libusb_get_device_address(adapter->device),
                          adapter->product[0] ? "  " : "", adapter->product);
    }
    end_survey(&survey);
    epd_adapter_close(survey.ftdi);
    return done;
}

static void append_choices(const struct survey *survey, struct epd_error *error)
{
    epd_error_append(error, "; choose with -d SERIAL or -d INDEX:");
    for (size_t i = 0; i < survey->count; i++)
        epd_error_append(error, "%s %zu is %s %s", i ? "," : "", i, survey->adapters[i].chip->name,
                         shown_serial(&survey->adapters[i]));
    for (size_t i = 0; i < survey->count; i++) {
        if (survey->adapters[i].denied) {
            epd_error_append(error, "\nfor permission, " INSTALL_THE_RULE);
            break;
        }
    }
}

static const struct adapter *choose(struct survey *survey, const char *name,
                                    struct epd_error *error)
{
    if (survey->count == 0) {
        epd_error_set(error, EPD_ERROR_DEVICE,
                      "no FT232H, FT2232H or FT4232H found; plug one in, with a cable that carries "
                      "data. " TRY_THE_SIMULATOR);
        return NULL;
    }
    if (!*name && survey->count == 1)
        return &survey->adapters[0];

    read_strings(survey);
    for (size_t i = 0; *name && i < survey->count; i++)
        if (strcmp(name, survey->adapters[i].serial) == 0)
            return &survey->adapters[i];
    uint32_t index;
    if (epd_parse_uint(name, 0, (uint32_t)survey->count - 1, &index, error))
        return &survey->adapters[index];

    if (*name)
        epd_error_set(error, EPD_ERROR_DEVICE, "no adapter is called '%s'", name);
    else
        epd_error_set(error, EPD_ERROR_DEVICE, "%zu adapters are plugged in", survey->count);
    append_choices(survey, error);
    return NULL;
}

static bool claim(struct ftdi_context *ftdi, const struct adapter *adapter, struct epd_error *error)
{
    enum { FTDI_CANNOT_CLAIM = -5 };
    const char *chip = adapter->chip->name;

    /* libftdi drops libusb's reason for a failed open. */
    libusb_device_handle *handle;
    const int opened = libusb_open(adapter->device, &handle);
    if (opened == 0)
        libusb_close(handle);
    if (opened == LIBUSB_ERROR_ACCESS)
        return epd_fail(error, EPD_ERROR_DEVICE,
                        "no permission to open the %s at /dev/bus/usb/%03u/%03u; " INSTALL_THE_RULE,
                        chip, libusb_get_bus_number(adapter->device),
                        libusb_get_device_address(adapter->device));

    ftdi->module_detach_mode = AUTO_DETACH_REATACH_SIO_MODULE;
    const int result = ftdi_usb_open_dev(ftdi, adapter->device);
    if (result == FTDI_CANNOT_CLAIM)
        return epd_fail(error, EPD_ERROR_DEVICE,
                        "the %s is in use by another program, such as a second epd-push or "
                        "OpenOCD; close that, or plug the adapter in again",
                        chip);
    return result == 0 ||
           epd_fail(error, EPD_ERROR_DEVICE,
                    "cannot open the %s (%s); check its USB cable and plug it in again", chip,
                    ftdi_get_error_string(ftdi));
}

/* Cuts a final :A or :B off `name`. */
static enum ftdi_interface take_port(char *name)
{
    char *colon = strrchr(name, ':');
    const int letter = colon && strlen(colon) == 2 ? toupper((uint8_t)colon[1]) : 0;
    if (letter != 'A' && letter != 'B')
        return INTERFACE_A;
    *colon = '\0';
    return letter == 'B' ? INTERFACE_B : INTERFACE_A;
}

static bool open_chosen(struct survey *survey, const char *selector, bool needs_acbus,
                        struct epd_error *error)
{
    char name[STRING_SIZE];
    snprintf(name, sizeof name, "%s", selector ? selector : "");
    const enum ftdi_interface port = take_port(name);
    const struct adapter *adapter = choose(survey, name, error);
    if (!adapter)
        return false;
    if (port == INTERFACE_B && !adapter->chip->has_port_b)
        return epd_fail(error, EPD_ERROR_USAGE, "the %s has no port B; leave out the :B",
                        adapter->chip->name);
    if (needs_acbus && !adapter->chip->has_acbus)
        return epd_fail(error, EPD_ERROR_USAGE, "the %s has no C pins; use D3 to D7 in --pins",
                        adapter->chip->name);
    ftdi_set_interface(survey->ftdi, port);
    return claim(survey->ftdi, adapter, error);
}

struct ftdi_context *epd_adapter_open(const char *selector, bool needs_acbus,
                                      struct epd_error *error)
{
    struct survey survey;
    const bool done =
        begin_survey(&survey, error) && open_chosen(&survey, selector, needs_acbus, error);
    end_survey(&survey);
    if (done)
        return survey.ftdi;
    epd_adapter_close(survey.ftdi);
    return NULL;
}

void epd_adapter_close(struct ftdi_context *ftdi)
{
    if (!ftdi)
        return;
    if (ftdi->usb_dev)
        ftdi_usb_close(ftdi); /* ftdi_free() alone would not rebind ftdi_sio */
    ftdi_free(ftdi);
}
