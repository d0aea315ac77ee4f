"""Sixteen float32 values that a kernel treats as one number.

LLVM vectorises simple loops by itself, but not filters with any number of taps, or resampling.
Lanes take +, -, *, /, abs, min, max and np.floor, mixed freely with plain numbers, and compile to
whatever vector instructions the processor has.
"""
