"""The MM58341 and MM58348 display drivers, and their 60 V twins the MM58241 and MM58248."""
