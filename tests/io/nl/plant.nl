g3 1 1 0	# problem plant
 7 4 1 1 1	# vars, constraints, objectives, ranges, eqns
 2 1	# nonlinear constraints, objectives
 0 0	# network constraints: nonlinear, linear
 3 4 2	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 1 1 1 0 1	# discrete variables: binary, integer, nonlinear (b,c,o)
 9 3	# nonzeros in Jacobian, gradients
 7 8	# max name lengths: constraints, variables
 1 0 0 0 0	# common exprs: b,c,o,c1,o1
S0 1 priority
1 5
S5 1 scale
0 0.25
V7 1 0	#load
0 2
o2	#*
v0
v1
C0	#balance
o0	#+
v7
o5	#^
v2
n2
C1	#heat
o44	#exp
o16	#-
v0
C2
n0
C3
n0
O0 1	#profit
o54	#sumlist
3
o3	#/
v7
s4
o16
o77
o1
v3
l2
n-1.5e-1
d1
0 1
x2	# initial guess
0 0.5
3 1
r	#4 ranges (rhs's)
4 9
0 0.25 1
1 4.5
3
b	#7 bounds (on variables)
0 0 3
0 1 4
2 0
0 -3 3
4 1.5
0 0 1
0 0 6
k6	#intermediate Jacobian column lengths
2
3
4
4
6
7
J0 3
0 0
1 0
2 0
J1 1
0 0
J2 3
4 1
5 2
6 1
J3 2
4 1
6 -1
G0 3
2 -1
5 3
6 1
