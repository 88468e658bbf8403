SLOW_TESTS += tests/design/test_design_tools.sh
NEEDS_test_config_file += simulator-packages
NEEDS_test_design += simulator-packages plot-packages
NEEDS_test_design_tools += simulator-packages yosys-packages
