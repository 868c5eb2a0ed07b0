/* SPDX-License-Identifier: MIT */
#include "tests/converters/output/fixtures.h"

Test(identifier, any_file_name_gives_one)
{
    static const char *const cases[][2] = {
        {"art/logo.png", "logo"},
        {"shelf-label (2).png", "shelf_label_2"},
        {"v1.2.final.png", "v1_2_final"},
        {"__Logo__.png", "Logo"},
        {".hidden", "hidden"},
        {"1.png", "image_1"},
        {"class.png", "image_class"},
        {"lambda.png", "image_lambda"},
        {"Long.png", "image_Long"},
        {"clock.png", "image_clock"},
        {"uint8_t.png", "image_uint8_t"},
        {"letter_t.png", "letter_t"},
        {"café.png", "cafe"},
        {"cafe\xcc\x81.png", "cafe"},
        {"caf\xe9.png", "cafe"},
        {"ÀÑØÿĀŁčőşžſ.png", "ANOyALcoszs"},
        {"猫🐈.png", "u732bu1f408"},
        {"\xc0\x80\xff\xe2\x82.png", "ya"},
        {"---.png", "image"},
        {"", "image"},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        const struct epd_identifier name = epd_identifier_of_file(cases[i][0]);
        cr_expect_str_eq(name.text, cases[i][1]);
    }
}

Test(identifier, random_bytes_give_a_name_that_a_user_could_have_chosen)
{
    uint64_t seed = 5;
    for (int round = 0; round < 2000; round++) {
        char path[256] = "";
        for (uint32_t length = random_below(&seed, 256), i = 0; i < length; i++)
            path[i] = (char)(1 + random_below(&seed, 255));
        const struct epd_identifier name = epd_identifier_of_file(path);
        struct epd_identifier parsed;
        struct epd_error error;
        if (!epd_identifier_parse(name.text, &parsed, &error) || strstr(name.text, "__"))
            cr_assert_fail("%s", name.text);
    }
}

Test(identifier, a_chosen_name_is_never_altered)
{
    static const char *const refused[] = {"", "1a", "a-b", "é", "int", "None"};
    struct epd_identifier name;
    struct epd_error error;
    for (size_t i = 0; i < EPD_COUNT(refused); i++)
        cr_assert_not(epd_identifier_parse(refused[i], &name, &error), "%s", refused[i]);
    cr_assert(epd_identifier_parse("Clock_", &name, &error));
    cr_assert_str_eq(name.text, "Clock_");
}
