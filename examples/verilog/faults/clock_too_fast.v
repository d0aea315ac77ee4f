// The clean design on a PLL that is set ten times too high. The THS8135 stops at 240 MHz.
module pll;
    defparam bench.CLOCK_MHZ = 251.75;  // FAULT: should be 25.175
endmodule
