"""The LM1262's electrical characteristics, row by row.

A typical value printed as plus or minus is a band, so it appears as a minimum and a maximum.
"""

from glowbench.core.datasheet import LEAKAGE, TEMPERATURE, Row

_ABL_CLAMP = "the pin's clamp is ideal; feeding it more than 1 mA is a finding"
_PULL_DOWN = "the pin is driven by a voltage, so its 50 kohm pull-down is not modelled"

_VIDEO = (
    Row("I_S", "Supply current", "mA", None, 170, 230),
    Row("I_S-PS", "Supply current in power save", "mA", typ=45),
    Row("LE", "Linearity error", "%", typ=5),
    Row("V_O Blk Typ", "Black level", "V", 0.9, 1.1, 1.3),
    Row("V_O Blk Step", "Black level step", "mV", 80, 110, 140),
    Row("V_O White-Max", "White level", "V", 4.0, 4.3),
    Row("V_Blank", "Blanked level", "V", 0, 0.05, 0.2),
    Row("t_r", "Rise time", "ns", typ=1.9),
    Row("OS_R", "Overshoot, rising", "%", typ=6),
    Row("t_f", "Fall time", "ns", typ=2.0),
    Row("OS_F", "Overshoot, falling", "%", typ=8),
    Row("f(-3 dB)", "Bandwidth", "MHz", typ=200),
    Row("V_sep 10kHz", "Isolation", "dB", typ=-70),
    Row("V_sep 10MHz", "Isolation", "dB", typ=-50),
    Row("A_V Max", "Maximum gain", "V/V", 3.90, 4.15, 4.40),
    Row("A_V 1/2", "Contrast at half", "dB", typ=-10),
    Row("A_V Min", "Contrast at minimum", "dB", typ=-20),
    Row("A_V Gain 1/2", "Gain at half", "dB", typ=-5),
    Row("A_V Gain Min", "Gain at minimum", "dB", typ=-10),
    Row("A_V Match", "Gain match", "dB", -0.5, None, 0.5),
    Row("A_V Track", "Gain tracking", "dB", -0.5, None, 0.5),
    Row("V_ABL TH", "ABL upper limit", "V", typ=5),
    Row("V_ABL Range", "ABL voltage for -8 dB", "V", typ=2.7),
    # The sheet prints -6 dB as the minimum: at least that much attenuation.
    Row("dA_ABL", "ABL range", "dB", None, -8, -6),
    Row("I_ABL Active", "ABL bias current", "uA", None, 0, 10, not_modelled=LEAKAGE),
    Row("I_ABL Max", "ABL clamp current", "mA", max=1, not_modelled=_ABL_CLAMP),
    Row("V_Vert Bnk Off", "Vertical input, low", "V", max=1.0, case="pin 13"),
    Row("V_Vert Bnk On", "Vertical input, high", "V", min=2.6, case="pin 13"),
    Row("I_Vert Bnk Low", "Pin 13 current, low", "uA", typ=-4.0, not_modelled=LEAKAGE),
    Row("I_Vert Bnk High", "Pin 13 current, high", "uA", typ=100, not_modelled=_PULL_DOWN),
    Row("V_Vert Bnk Off", "Vertical input, low", "V", max=0.7, case="pin 23"),
    Row("V_Vert Bnk On", "Vertical input, high", "V", 1.2, None, 3.2, "pin 23"),
    Row("V_Clamp Min", "Clamp input, high", "V", min=3.8),
    Row("I_Clamp", "Clamp input current", "uA", -5, 0.1, 10, not_modelled=LEAKAGE),
    Row("t_PW Clamp", "Clamp pulse width", "ns", min=200),
    Row("t_Clamp Video", "Clamp to active video", "ns", min=200),
    Row("t_PW SandClamp", "Sandcastle clamp width", "us", 0.20, None, 1.20),
    Row("R_In Video", "Input resistance", "Mohm", typ=20),
    Row("V_Ref Out", "Reference voltage", "V", 1.25, 1.40, 1.55),
    Row("V_Spot", "Spot killer supply voltage", "V", 3.4, 4.0, 4.25),
)

_OSD = (
    Row("V_OSD-L", "OSD input, low", "V", max=1.2),
    Row("V_OSD-H", "OSD input, high", "V", min=2.5),
    Row("I_OSD", "OSD input current", "uA", -5, 0.1, 10, not_modelled=LEAKAGE),
    Row("V_OSD-Sel-L", "OSD select, low", "V", max=1.2),
    Row("V_OSD-Sel-H", "OSD select, high", "V", min=3.5),
    Row("I_OSD-Sel", "OSD select current", "uA", -5, 0.1, 10, not_modelled=LEAKAGE),
    Row("dV_O-OSD(Blk)", "OSD black against video black", "mV", -150, 45, 150),
    Row("V_O-OSD(Blk)", "OSD black between channels", "mV", -100, 0, 100),
    Row("V_OSD-out", "OSD level, code 3", "%", 85, 95, 105),
    Row("dV_OSD-out", "OSD level, code 1", "%", 52, 57, 62),
    Row("V_OSD-out (Match)", "OSD match", "%", -5, None, 5),
    Row("V_OSD-out (Track)", "OSD tracking", "%", -5, 3, 5),
    Row("dt_OSD/OSD S", "Skew of OSD select", "ns", -2, None, 2),
    Row("V_feed 10kHz", "Video feedthrough into OSD", "dB", typ=-70),
    Row("V_feed 10MHz", "Video feedthrough into OSD", "dB", typ=-60),
)

_DACS = (
    Row("V_Min DAC", "DAC at code 0", "V", None, 0.5, 0.75),
    Row("V_Max DAC Mode 00", "DAC at code 255", "V", 3.6, 4.2),
    Row("V_Max DAC Mode 11", "DAC 1 to 3 at code 255, halved", "V", 2.05, 2.40, 2.75),
    Row("dV_Max DAC (Temp)", "DAC drift", "mV/C", -0.5, None, 0.5, not_modelled=TEMPERATURE),
    Row("dV_Max DAC (Vcc)", "DAC change with supply", "mV/V", -50, None, 50),
    Row("Linearity", "DAC linearity", "%", typ=5),
    Row("Monotonicity", "DAC step error", "LSB", -0.5, None, 0.5),
)

_INTERFACE = (
    Row("V_L(I2C)", "SCL and SDA, low", "V", max=1.5),
    Row("V_H(I2C)", "SCL and SDA, high", "V", min=3.0),
    Row("t_H-Blank on", "Blanking delay, on", "ns", typ=50),
    Row("t_H-Blank off", "Blanking delay, off", "ns", typ=50),
    Row("I_In Threshold", "Flyback threshold", "uA", typ=-20),
    # The sheet orders these by size: -30 uA as the minimum and -300 uA as the maximum.
    Row("I_In-Operating", "Flyback pin during scan", "uA", -300, None, -30),
    Row("I_In Flyback", "Flyback pin at the peak", "mA", 0.5, 1.5, 2.0),
)

ROWS = (*_VIDEO, *_OSD, *_DACS, *_INTERFACE)
