NEEDS_test_board += $(BUILD)/board/icebreaker/board $(BUILD)/board/tiny_perm/board
