/* SPDX-License-Identifier: MIT */
#include "converters/job/remarks.h"

void epd_tell_remarks(const struct epd_audience *audience, const struct epd_remarks *remarks)
{
    for (const char *note = NULL; (note = epd_remark_after(&remarks->notes, note));)
        epd_tell_note(audience, "%s", note);
    for (const char *path = NULL; (path = epd_remark_after(&remarks->files, path));)
        epd_tell(audience, (struct epd_event){.kind = EPD_EVENT_FILE, .text = path});
}
