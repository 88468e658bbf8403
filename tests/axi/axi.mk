SLOW_TESTS += tests/axi/test_axil.sh tests/axi/test_axil_array.sh
NEEDS_test_axil_array += $(BUILD)/axi/host.so axi-packages
NEEDS_test_axil += $(BUILD)/axi/host.so axi-packages

.PHONY: axi-packages

axi-packages:
	@$(NEED) iverilog libpython3-dev
	@sw/scripts/venv.sh $(BUILD)/venv/axi tests/axi/requirements.txt

$(BUILD)/axi/host.so: $(call objects,tests/axi/host.c $(addprefix tests/support/,agreement.c random_image.c unit.c)) \
		$(BUILD)/libkiln.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,--no-undefined $^ -lcmocka $(LIB_LIBS) -o $@
