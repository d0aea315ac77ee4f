"""The THS8135's electrical characteristics, row by row.

A printed pair such as "-1.1/0.9" is two rows. The scan scrambles the supply table; its rows are
put where P_D = 3.3 V x I_AVDD + 1.8 V x I_DVDD holds.
"""

from glowbench.core.datasheet import LEAKAGE, PACKAGE, Row

_EDGE_TIMING = "the model takes the levels at each clock edge, not the times between edges"

# Minimum, typical and maximum of I_AVDD, I_DVDD and P_D.
_SUPPLY = {
    "RGB, 80 MSPS": ((89, 95, 100), (14.5, 15.1, 15.7), (328, 338, 350)),
    "YCbCr, 80 MSPS": ((71, 76, 80), (11.7, 12.15, 12.7), (262, 270, 280)),
    "generic 700 mV, 80 MSPS": ((63, 66, 69), (14.64, 15.1, 15.7), (237, 245, 252)),
    "RGB, 240 MSPS": ((89, 95, 100), (38, 40, 41), (373, 384, 394)),
    "generic 700 mV, 240 MSPS": ((63, 66, 69), (38, 40, 41.1), (281, 290, 298)),
    "generic 1.3 V, 80 MSPS": ((None, 114, None), (None, 16, None), (None, 405, None)),
    "generic 1.3 V, 240 MSPS": ((None, 114, None), (None, 41, None), (None, 450, None)),
}

ROWS = (
    *(
        row
        for case, (analog, digital, power) in _SUPPLY.items()
        for row in (
            Row("I_AVDD", "Analog supply current", "mA", *analog, case),
            Row("I_DVDD", "Digital supply current", "mA", *digital, case),
            Row("P_D", "Power dissipation", "mW", *power, case),
        )
    ),
    Row("I_IH", "Input current, high", "uA", max=1, not_modelled=LEAKAGE),
    Row("I_IL", "Input current, low", "uA", max=-1, not_modelled=LEAKAGE),
    Row("I_IL(CLK)", "CLK input current, low", "uA", -1, None, 1, not_modelled=LEAKAGE),
    Row("I_IH(CLK)", "CLK input current, high", "uA", -1, None, 1, not_modelled=LEAKAGE),
    Row("C_I", "Input capacitance", "pF", typ=5, not_modelled=PACKAGE),
    Row("t_s", "Set-up time", "ns", min=2, not_modelled=_EDGE_TIMING),
    Row("t_h", "Hold time", "ps", min=500, not_modelled=_EDGE_TIMING),
    Row("t_d(D)", "Digital delay", "clocks", typ=7.5, case="4:4:4"),
    Row("t_d(D)", "Digital delay", "clocks", typ=9.5, case="4:2:2 2x10"),
    Row("t_d(D)", "Digital delay", "clocks", typ=10.5, case="4:2:2 1x10"),
    # Printed as a typical only, but nine bits would be within 10 % of that.
    Row("Resolution", "DAC resolution", "bits", 10, 10),
    Row("INL", "Integral nonlinearity", "LSB", -2, -1.1, None, "RGB, below"),
    Row("INL", "Integral nonlinearity", "LSB", None, 0.9, 1.5, "RGB, above"),
    Row("INL", "Integral nonlinearity", "LSB", -2, -1.2, None, "RGB BT.601, below"),
    Row("INL", "Integral nonlinearity", "LSB", None, 0.8, 1.5, "RGB BT.601, above"),
    Row("INL", "Integral nonlinearity", "LSB", -2, -1.61, None, "generic 1.3 V, below"),
    Row("INL", "Integral nonlinearity", "LSB", None, 0.94, 1.5, "generic 1.3 V, above"),
    Row("DNL", "Differential nonlinearity", "LSB", -1, 0.4, 1, "RGB"),
    Row("DNL", "Differential nonlinearity", "LSB", -1, 0.5, 1, "RGB BT.601"),
    Row("DNL", "Differential nonlinearity", "LSB", typ=-0.32, case="generic 1.3 V, below"),
    Row("DNL", "Differential nonlinearity", "LSB", typ=0.24, case="generic 1.3 V, above"),
    Row("PSRR", "Supply rejection at DC", "dB", typ=38.5),
    Row("XTALK", "Crosstalk", "dB", typ=-63, case="1 MHz"),
    Row("XTALK", "Crosstalk", "dB", typ=-39, case="30 MHz"),
    Row("V_refo", "Reference voltage", "V", 1.13, 1.15, 1.16),
    Row("R_R", "Reference source resistance", "ohm", 276.5, 284, 294),
    Row("K_IMBAL", "Imbalance between DACs", "%", -2, 1.8, 2, "RGB"),
    Row("K_IMBAL", "Imbalance between DACs", "%", -3, 2.8, 3, "RGB BT.601"),
    Row("V_OC", "Output compliance, video only", "V", typ=0.7, case="RGB"),
    Row("V_OC", "Output compliance, video only", "V", typ=0.817, case="RGB BT.601"),
    Row("V_OC", "Output compliance, video only", "V", typ=1.3, case="generic 1.3 V"),
    Row("I_FS", "Full-scale current", "mA", 27, 28, 29.3, "RGB, AGY"),
    Row("I_FS", "Full-scale current", "mA", 27, 28, 29.3, "RGB, ABPb and ARPr"),
    Row("I_FS", "Full-scale current", "mA", 27, 28, 29.3, "YCbCr, AGY"),
    Row("I_FS", "Full-scale current", "mA", 18, 18.67, 19.5, "YCbCr, ABPb and ARPr"),
    Row("I_FS", "Full-scale current", "mA", 30, 31.18, 32.0, "RGB BT.601, AGY"),
    Row("I_FS", "Full-scale current", "mA", 30, 31.18, 32.3, "RGB BT.601, ABPb and ARPr"),
    Row("I_FS", "Full-scale current", "mA", 30, 31.18, 32.1, "YCbCr BT.601, AGY"),
    Row("I_FS", "Full-scale current", "mA", 20, 21.39, 22.5, "YCbCr BT.601, ABPb and ARPr"),
    Row("t_RDAC", "Rise time", "ns", 3.2, 3.5, 4.2),
    Row("t_FDAC", "Fall time", "ns", 3.2, 3.5, 4.2),
    Row("t_d(A)", "Analog delay", "ns", typ=4),
    Row("t_S", "Settling time to 2 %", "ns", typ=15),
    Row("SFDR", "Spurious-free dynamic range", "dB", typ=55),
    Row("BW", "Bandwidth", "MHz", typ=50, case="1 dB"),
    Row("BW", "Bandwidth", "MHz", typ=100, case="3 dB"),
    Row("E_glitch", "Glitch energy", "pVs", typ=25),
)
