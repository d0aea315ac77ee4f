"""Factory alignment, with a camera, a colorimeter and the driver."""
