# ObjectiveOffset 57
# Vars Non-zeros
4 5
1 1 -3
1 3 -2
2 4 7
3 4 1
4 4 -5
