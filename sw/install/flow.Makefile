# An installed Kiln's synthesis, place and route. The output goes to build/ where you type:
#
#     make -C PREFIX/share/kiln synth CONFIG=my.kiln FAMILY=ecp5
#
# The other targets are ice40, ecp5, xilinx and flash; see boards.md in the manual.

BUILD ?= $(PWD)/build
NEED := sw/scripts/need.sh

.DEFAULT_GOAL := synth
.DELETE_ON_ERROR:
.SECONDARY:

include rtl/files.mk rtl/flow/flow.mk
