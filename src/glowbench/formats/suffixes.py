"""The names that outputs may have. Apart from the writers, so that checking one loads nothing."""

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg")
VIDEO_SUFFIXES = (".mp4", ".gif")
PLOT_SUFFIXES = (".png", ".svg")
TRACE_SUFFIXES = (*PLOT_SUFFIXES, ".csv", ".vcd")
HEX_SUFFIXES = (".hex", ".ihx")
ROM_SUFFIXES = (".bin", ".rom", *HEX_SUFFIXES)
