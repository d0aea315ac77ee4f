// Counters for 640x480 at 60 Hz. Compile with -DTINY for 64x48, which simulates in a blink.
// The outputs are combinational, and both syncs are high during their pulse.
module timing #(
`ifdef TINY
    parameter WIDTH = 64, H_FRONT = 2, H_SYNC = 8, H_BACK = 6,
    parameter HEIGHT = 48, V_FRONT = 1, V_SYNC = 2, V_BACK = 3
`else
    parameter WIDTH = 640, H_FRONT = 16, H_SYNC = 96, H_BACK = 48,
    parameter HEIGHT = 480, V_FRONT = 10, V_SYNC = 2, V_BACK = 33
`endif
) (
    input clk, reset,
    output reg [11:0] x, y,
    output active, h_pulse, v_pulse
);
    localparam H_TOTAL = WIDTH + H_FRONT + H_SYNC + H_BACK;
    localparam V_TOTAL = HEIGHT + V_FRONT + V_SYNC + V_BACK;

    always @(posedge clk)
        if (reset) begin
            // Just after the picture, so that the first frame has its sync.
            x <= 0;
            y <= HEIGHT;
        end else if (x != H_TOTAL - 1) begin
            x <= x + 1;
        end else begin
            x <= 0;
            y <= y == V_TOTAL - 1 ? 0 : y + 1;
        end

    assign active = x < WIDTH && y < HEIGHT;
    assign h_pulse = x >= WIDTH + H_FRONT && x < WIDTH + H_FRONT + H_SYNC;
    assign v_pulse = y >= HEIGHT + V_FRONT && y < HEIGHT + V_FRONT + V_SYNC;
endmodule
