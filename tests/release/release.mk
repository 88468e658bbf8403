NEEDS_test_answers += $(BUILD)/board/icebreaker/board
