"""LALPulsar's Demod F-statistic, as the peer of the follow-up's benchmarks."""

from collections.abc import Mapping

import lalpulsar
import solar_system_ephemerides

EARTH, SUN = (
    str(solar_system_ephemerides.body_ephemeris_path(body=body, jplde="DE405"))
    for body in ("earth", "sun")
)


class Demod:
    """The coherent 2F of one set of SFTs, for templates within a band."""

    def __init__(
        self, sfts: str, band: tuple[float, float], reference: int, terms: int | None = None
    ) -> None:
        """Without `terms`, it is LALPulsar's fastest variant, which has 8."""
        settings = lalpulsar.FstatOptionalArgs(lalpulsar.FstatOptionalArgsDefaults)
        settings.FstatMethod = lalpulsar.FMETHOD_DEMOD_BEST
        if terms is not None:
            settings.FstatMethod = lalpulsar.FMETHOD_DEMOD_GENERIC
            settings.Dterms = terms

        self.catalogue = lalpulsar.SFTdataFind(sfts, None)
        self.ephemeris = lalpulsar.InitBarycenter(EARTH, SUN)
        self.input = lalpulsar.CreateFstatInput(self.catalogue, *band, 0, self.ephemeris, settings)
        self.results = lalpulsar.FstatResults()
        self.point = lalpulsar.PulsarDopplerParams()
        self.point.refTime = reference

    def two_f(self, row: Mapping[str, float | str]) -> float:
        self.point.fkdot = [float(row["F0"]), float(row["F1"]), 0, 0, 0, 0, 0]
        for name in ("Alpha", "Delta", "asini", "period", "tp", "ecc", "argp"):
            if name in row:
                setattr(self.point, name, float(row[name]))
        lalpulsar.ComputeFstat(self.results, self.input, self.point, 1, lalpulsar.FSTATQ_2F)
        return float(self.results.twoF[0])
