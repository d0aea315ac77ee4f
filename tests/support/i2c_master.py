"""A bit-banged I2C master that keeps a record of both wires."""


class WireMaster:
    def __init__(self, port):
        self._port = port
        self.samples = [(True, True)]

    def drive(self, scl, sda):
        """Returns the level on SDA, which either side may pull low."""
        self._port.sense(scl, sda)
        wire = bool(sda) and self._port.releases_sda
        self.samples.append((bool(scl), wire))
        return wire

    def start(self):
        for scl, sda in ((0, 1), (1, 1), (1, 0), (0, 0)):
            self.drive(scl, sda)

    def stop(self):
        for scl, sda in ((0, 0), (1, 0), (1, 1), (1, 1)):
            self.drive(scl, sda)

    def bit(self, level):
        _, seen, _ = (self.drive(scl, level) for scl in (0, 1, 0))
        return seen

    def send(self, byte):
        """Returns whether the byte was acknowledged."""
        for shift in range(7, -1, -1):
            self.bit(byte >> shift & 1)
        return not self.bit(1)

    def receive(self, acknowledge):
        byte = sum(self.bit(1) << shift for shift in range(7, -1, -1))
        self.bit(not acknowledge)
        return byte

    def write(self, address, *data):
        """A start and a message, with no stop. Returns the acknowledge of each byte."""
        self.start()
        return [self.send(byte) for byte in (address << 1, *data)]

    def read(self, address, count):
        self.start()
        assert self.send(address << 1 | 1)
        return [self.receive(acknowledge=left > 1) for left in range(count, 0, -1)]
