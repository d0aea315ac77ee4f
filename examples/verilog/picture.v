// Something to look at, four bits a colour: eight bars above a flat sky blue.
module picture (input [11:0] x, y, output [11:0] rgb);
`ifdef TINY
    localparam BAR_WIDTH = 8, BAR_HEIGHT = 24;
`else
    localparam BAR_WIDTH = 80, BAR_HEIGHT = 240;
`endif
    wire [2:0] bar = x / BAR_WIDTH;
    wire [11:0] bars = {bar[1] ? 4'h2 : 4'hC, bar[2] ? 4'h2 : 4'hC, bar[0] ? 4'h2 : 4'hC};
    assign rgb = y < BAR_HEIGHT ? bars : 12'h59D;
endmodule
