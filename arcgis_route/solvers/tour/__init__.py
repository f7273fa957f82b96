"""One tour through every task, with a lower bound: the mixed rural postman problem."""
