"""From an HDL dump of a video output to a picture and a diagnosis."""
