// Twelve-bit RGB to full-range, ten-bit Y, Cb and Cr, by the BT.601 matrix.
module ycbcr (input [11:0] rgb, output [9:0] luma, cb, cr);
    wire [3:0] r = rgb[11:8], g = rgb[7:4], b = rgb[3:0];
    assign luma = (2039 * r + 4003 * g + 777 * b) / 100;
    assign cb = (51200 - 1151 * r - 2259 * g + 3410 * b) / 100;
    assign cr = (51200 + 3410 * r - 2855 * g - 555 * b) / 100;
endmodule
