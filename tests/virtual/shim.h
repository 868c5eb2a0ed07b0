/* SPDX-License-Identifier: MIT */
/* What the rig and the library that it preloads into its command agree on. */
#ifndef TESTS_SHIM_H
#define TESTS_SHIM_H

#include <sys/ioctl.h>

/* In the testbed's folder: microseconds, as a uint64_t. */
#define SHIM_CLOCK_FILE "/clock"

/* Each GPIO line request gets a descriptor of this node, and says when it begins and ends. */
#define SHIM_LINE_NODE "/dev/virtual-line"
#define SHIM_BEGIN_REQUEST _IO('V', 1)
#define SHIM_END_REQUEST _IO('V', 2)

#endif
