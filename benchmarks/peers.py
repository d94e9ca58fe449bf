"""The benchmark downlink in a peer library. speed.py runs this in that library's own environment.

Prints the margin at 2000 km and the best time in seconds: for spacelink, of one call on a million
ranges; for opensatcom, of one call on one range.
"""

import sys
import timeit

import numpy


def spacelink():
    import astropy.units as u
    from spacelink.core import noise, path

    def margin(kilometres):
        eirp = (10 * u.W).to(u.dB(u.W)).value - 1 + 6
        loss = path.free_space_path_loss(kilometres * u.km, 8.2 * u.GHz).value
        density = noise.noise_power_density(200 * u.K).to(u.dB(u.W / u.Hz)).value
        return noise.cn0_to_ebn0((eirp - loss + 45 - density) * u.dB(u.Hz), 10 * u.MHz).value - 4

    ranges = numpy.linspace(500, 3000, 1_000_000)
    return margin(2000.0), min(timeit.repeat(lambda: margin(ranges), number=1, repeat=30))


def opensatcom():
    from opensatcom.antenna.parametric import ParametricAntenna
    from opensatcom.core import models
    from opensatcom.link.engine import DefaultLinkEngine
    from opensatcom.propagation.fspl import FreeSpacePropagation

    inputs = models.LinkInputs(
        tx_terminal=models.Terminal("spacecraft", 0, 0, 550e3),
        rx_terminal=models.Terminal("station", 0, 0, 0, system_noise_temp_k=200),
        scenario=models.Scenario("downlink", "downlink", 8.2e9, 10e6, "RHCP", "ebn0_db", 4),
        tx_antenna=ParametricAntenna(6),
        rx_antenna=ParametricAntenna(45),
        propagation=FreeSpacePropagation(),
        rf_chain=models.RFChainModel(10, 1, 200),
    )
    engine, conditions = DefaultLinkEngine(), models.PropagationConditions()

    def margin():
        return engine.evaluate_snapshot(30.0, 0.0, 2000e3, inputs, conditions).margin_db

    return margin(), min(timeit.repeat(margin, number=5000, repeat=15)) / 5000


if __name__ == "__main__":
    print(*map(float, {"spacelink": spacelink, "opensatcom": opensatcom}[sys.argv[1]]()))
