# Objective value = 4
a 1
n 1
