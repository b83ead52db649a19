\* Source Pyomo model name='LP-LTAD, h = 6' *\

min 
total_deviation:
+1 deviation(0_x0)
+1 deviation(0_x1)
+1 deviation(1_x0)
+1 deviation(1_x1)
+1 deviation(2_x0)
+1 deviation(2_x1)
+1 deviation(3_x0)
+1 deviation(3_x1)
+1 deviation(4_x0)
+1 deviation(4_x1)
+1 deviation(5_x0)
+1 deviation(5_x1)
+1 deviation(6_x0)
+1 deviation(6_x1)
+1 deviation(7_x0)
+1 deviation(7_x1)
+1 deviation(8_x0)
+1 deviation(8_x1)
+1 deviation(9_x0)
+1 deviation(9_x1)
+1 deviation(10_x0)
+1 deviation(10_x1)
+1 deviation(11_x0)
+1 deviation(11_x1)

s.t.

c_e_weights_sum_to_h_:
+1 weight(0)
+1 weight(1)
+1 weight(2)
+1 weight(3)
+1 weight(4)
+1 weight(5)
+1 weight(6)
+1 weight(7)
+1 weight(8)
+1 weight(9)
+1 weight(10)
+1 weight(11)
= 6

c_u_deviations_cover_the_excess(0_x0)_:
-1 deviation(0_x0)
+42.8 weight(0)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(0_x1)_:
-1 deviation(0_x1)
+40.0 weight(0)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(1_x0)_:
-1 deviation(1_x0)
+63.5 weight(1)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(1_x1)_:
-1 deviation(1_x1)
+93.5 weight(1)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(2_x0)_:
-1 deviation(2_x0)
+37.5 weight(2)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(2_x1)_:
-1 deviation(2_x1)
+35.5 weight(2)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(3_x0)_:
-1 deviation(3_x0)
+39.5 weight(3)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(3_x1)_:
-1 deviation(3_x1)
+30.0 weight(3)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(4_x0)_:
-1 deviation(4_x0)
+45.5 weight(4)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(4_x1)_:
-1 deviation(4_x1)
+52.0 weight(4)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(5_x0)_:
-1 deviation(5_x0)
+38.5 weight(5)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(5_x1)_:
-1 deviation(5_x1)
+17.0 weight(5)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(6_x0)_:
-1 deviation(6_x0)
+43.0 weight(6)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(6_x1)_:
-1 deviation(6_x1)
+38.5 weight(6)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(7_x0)_:
-1 deviation(7_x0)
+22.5 weight(7)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(7_x1)_:
-1 deviation(7_x1)
+8.5 weight(7)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(8_x0)_:
-1 deviation(8_x0)
+37.0 weight(8)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(8_x1)_:
-1 deviation(8_x1)
+33.0 weight(8)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(9_x0)_:
-1 deviation(9_x0)
+23.5 weight(9)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(9_x1)_:
-1 deviation(9_x1)
+9.5 weight(9)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(10_x0)_:
-1 deviation(10_x0)
+33.0 weight(10)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(10_x1)_:
-1 deviation(10_x1)
+21.0 weight(10)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_excess(11_x0)_:
-1 deviation(11_x0)
+58.0 weight(11)
-1 shift(x0)
<= 0

c_u_deviations_cover_the_excess(11_x1)_:
-1 deviation(11_x1)
+79.0 weight(11)
-1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(0_x0)_:
-1 deviation(0_x0)
-42.8 weight(0)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(0_x1)_:
-1 deviation(0_x1)
-40.0 weight(0)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(1_x0)_:
-1 deviation(1_x0)
-63.5 weight(1)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(1_x1)_:
-1 deviation(1_x1)
-93.5 weight(1)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(2_x0)_:
-1 deviation(2_x0)
-37.5 weight(2)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(2_x1)_:
-1 deviation(2_x1)
-35.5 weight(2)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(3_x0)_:
-1 deviation(3_x0)
-39.5 weight(3)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(3_x1)_:
-1 deviation(3_x1)
-30.0 weight(3)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(4_x0)_:
-1 deviation(4_x0)
-45.5 weight(4)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(4_x1)_:
-1 deviation(4_x1)
-52.0 weight(4)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(5_x0)_:
-1 deviation(5_x0)
-38.5 weight(5)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(5_x1)_:
-1 deviation(5_x1)
-17.0 weight(5)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(6_x0)_:
-1 deviation(6_x0)
-43.0 weight(6)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(6_x1)_:
-1 deviation(6_x1)
-38.5 weight(6)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(7_x0)_:
-1 deviation(7_x0)
-22.5 weight(7)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(7_x1)_:
-1 deviation(7_x1)
-8.5 weight(7)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(8_x0)_:
-1 deviation(8_x0)
-37.0 weight(8)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(8_x1)_:
-1 deviation(8_x1)
-33.0 weight(8)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(9_x0)_:
-1 deviation(9_x0)
-23.5 weight(9)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(9_x1)_:
-1 deviation(9_x1)
-9.5 weight(9)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(10_x0)_:
-1 deviation(10_x0)
-33.0 weight(10)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(10_x1)_:
-1 deviation(10_x1)
-21.0 weight(10)
+1 shift(x1)
<= 0

c_u_deviations_cover_the_shortfall(11_x0)_:
-1 deviation(11_x0)
-58.0 weight(11)
+1 shift(x0)
<= 0

c_u_deviations_cover_the_shortfall(11_x1)_:
-1 deviation(11_x1)
-79.0 weight(11)
+1 shift(x1)
<= 0

bounds
   0 <= deviation(0_x0) <= +inf
   0 <= deviation(0_x1) <= +inf
   0 <= deviation(1_x0) <= +inf
   0 <= deviation(1_x1) <= +inf
   0 <= deviation(2_x0) <= +inf
   0 <= deviation(2_x1) <= +inf
   0 <= deviation(3_x0) <= +inf
   0 <= deviation(3_x1) <= +inf
   0 <= deviation(4_x0) <= +inf
   0 <= deviation(4_x1) <= +inf
   0 <= deviation(5_x0) <= +inf
   0 <= deviation(5_x1) <= +inf
   0 <= deviation(6_x0) <= +inf
   0 <= deviation(6_x1) <= +inf
   0 <= deviation(7_x0) <= +inf
   0 <= deviation(7_x1) <= +inf
   0 <= deviation(8_x0) <= +inf
   0 <= deviation(8_x1) <= +inf
   0 <= deviation(9_x0) <= +inf
   0 <= deviation(9_x1) <= +inf
   0 <= deviation(10_x0) <= +inf
   0 <= deviation(10_x1) <= +inf
   0 <= deviation(11_x0) <= +inf
   0 <= deviation(11_x1) <= +inf
   0 <= weight(0) <= 1
   0 <= weight(1) <= 1
   0 <= weight(2) <= 1
   0 <= weight(3) <= 1
   0 <= weight(4) <= 1
   0 <= weight(5) <= 1
   0 <= weight(6) <= 1
   0 <= weight(7) <= 1
   0 <= weight(8) <= 1
   0 <= weight(9) <= 1
   0 <= weight(10) <= 1
   0 <= weight(11) <= 1
   -inf <= shift(x0) <= +inf
   -inf <= shift(x1) <= +inf
end
