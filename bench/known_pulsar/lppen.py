"""How the scripts of this folder call lalpulsar_parameter_estimation_nested."""

from pathlib import Path

from solar_system_ephemerides.paths import body_ephemeris_path, time_ephemeris_path

GROUP = "lalinference/lalinference_nest"


def lppen_command(
    par_file: Path, live_points: int, outfile: Path, tolerance: float = 0.1
) -> list[str]:
    """With the settings of Pitkin et al. (2017), appendix A.1.3, which skip the initial MCMC."""
    units = "TDB" if "TDB" in par_file.read_text() else "TCB"
    return [
        "lalpulsar_parameter_estimation_nested",
        *("--Nlive", str(live_points), "--Nmcmcinitial", "0", "--tolerance", str(tolerance)),
        *("--ephem-earth", str(body_ephemeris_path("earth", "DE405"))),
        *("--ephem-sun", str(body_ephemeris_path("sun", "DE405"))),
        *("--ephem-timecorr", str(time_ephemeris_path(units))),
        *("--randomseed", "1", "--outfile", str(outfile)),
    ]
