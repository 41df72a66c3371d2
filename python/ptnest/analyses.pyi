# Written by scripts/write-stubs from the tables of options. help() has their meanings.
# ruff: noqa
# fmt: off
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypedDict, type_check_only

from typing_extensions import Self, Unpack

from ptnest.analysis import Analysis
from ptnest.campaign import Campaign
from ptnest.files import PathLike
from ptnest.inputs.contents import ParLike, PriorText
from ptnest.inputs.noise_model import NoiseModel
from ptnest.inputs.pint_pulsar import PintToas
from ptnest.inputs.staging import Data
from ptnest.result import Result
from ptnest.running import Communicator, Output
from ptnest.table import TableLike

__all__ = [
    "Analytic",
    "Background",
    "CompareNoise",
    "FollowUp",
    "KnownPulsar",
    "Plugin",
    "Pta",
    "PulsarPipeline",
    "Timing",
]

@type_check_only
class RunOptions(TypedDict, total=False):
    batch: int | None
    call_cost: float | None
    chain_length: int | None
    checkpoint_interval: str | float | None
    config: PathLike | None
    constant_efficiency: float | None
    differential_evolution: float | None
    effective_samples: float | None
    ensemble_stretch: float | None
    ensemble_walk: float | None
    evidence_error: float | None
    frequency_jump: float | None
    ladder: float | Iterable[float] | None
    live_points: int | None
    max_calls: int | None
    max_sweeps: int | None
    max_time: str | float | None
    method: Literal["automatic", "ellipsoids", "slice", "walk", "ensemble", "learned"] | None
    moves: str | Iterable[str] | None
    no_importance: bool | None
    outfile: PathLike | None
    overwrite: bool | None
    particles: int | None
    posterior_only: bool | None
    progress_interval: str | float | None
    quiet: bool | None
    reference: Literal["automatic", "prior", "fitted"] | None
    rungs: int | None
    runs: int | None
    sampler: Literal["nested", "tempering"] | None
    seed: int | None
    slots: int | None
    sweeps: int | None
    tolerance: float | None
    uniform_proposal: float | None
    walkers: int | None
    warm_up_sweeps: int | None
    with_evidence: bool | None

@type_check_only
class AnalyticOptions(RunOptions, total=False):
    dimension: int | None
    problem: str | None
    upper_bound: float | None

class Analytic(Analysis):
    def __init__(self, *data: Data, **options: Unpack[AnalyticOptions]) -> None: ...
    def replace(self, **options: Unpack[AnalyticOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[AnalyticOptions]
    ) -> Result: ...

@type_check_only
class BackgroundOptions(RunOptions, total=False):
    against_none: bool | None
    allow_missing_clock: bool | None
    bayes_factor_error: float | None
    bins: int | None
    clock: str | None
    clock_dir: PathLike | None
    common_modes: int | None
    conventions: Literal["tempo2", "pint", "tempo"] | None
    correlation: Literal["none", "uncorrelated", "hellings-downs", "monopole", "dipole", "legendre"] | None
    dm_amplitude: Literal["enterprise", "temponest"] | None
    dm_modes: int | None
    dropout: bool | None
    earth_orientation: PathLike | TableLike | None
    ephemeris: PathLike | TableLike | None
    gamma: float | None
    legendre_degree: int | None
    noise_file: PathLike | Mapping[str, float] | None
    noise_models: PathLike | Mapping[str, NoiseModel] | None
    noise_results: PathLike | None
    prior: PriorText | None
    prior_file: PriorText | None
    pulsars: PathLike | Data | None
    red_modes: int | None
    scrambles: int | None
    spectrum: Literal["power-law", "broken", "free"] | None
    upper_limit: bool | None
    vary: str | Iterable[str] | None

class Background(Analysis):
    def __init__(self, *data: Data, **options: Unpack[BackgroundOptions]) -> None: ...
    def replace(self, **options: Unpack[BackgroundOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[BackgroundOptions]
    ) -> Result: ...

@type_check_only
class CompareNoiseOptions(TypedDict, total=False):
    allow_missing_clock: bool | None
    backend_flag: str | None
    batch: int | None
    call_cost: float | None
    candidates: PathLike | TableLike | NoiseModel | None
    chain_length: int | None
    checkpoint_interval: str | float | None
    clock: str | None
    clock_dir: PathLike | None
    config: PathLike | None
    constant_efficiency: float | None
    conventions: Literal["tempo2", "pint", "tempo"] | None
    differential_evolution: float | None
    dm: str | Iterable[str] | None
    dm_amplitude: Literal["enterprise", "temponest"] | None
    dm_frequencies: float | Iterable[float] | None
    dm_modes: int | None
    earth_orientation: PathLike | TableLike | None
    effective_samples: float | None
    ensemble_stretch: float | None
    ensemble_walk: float | None
    ephemeris: PathLike | TableLike | None
    equad_convention: Literal["temponest", "tempo2"] | None
    evidence_error: float | None
    favoured: PathLike | None
    frequency_jump: float | None
    ladder: float | Iterable[float] | None
    least_gain: float | None
    linear: str | Iterable[str] | None
    live_points: int | None
    low_cutoff: float | None
    marginalise: str | Iterable[str] | None
    max_calls: int | None
    max_sweeps: int | None
    max_time: str | float | None
    method: Literal["automatic", "ellipsoids", "slice", "walk", "ensemble", "learned"] | None
    moves: str | Iterable[str] | None
    no_importance: bool | None
    noise_file: PathLike | Mapping[str, float] | None
    noise_model: PathLike | NoiseModel | None
    nonlinear: str | Iterable[str] | None
    outfile: PathLike | None
    overwrite: bool | None
    par_file: ParLike | None
    particles: int | None
    posterior_only: bool | None
    prior: PriorText | None
    prior_file: PriorText | None
    prior_sigmas: float | None
    progress_interval: str | float | None
    pulsar_file: PathLike | Data | None
    quiet: bool | None
    red: str | Iterable[str] | None
    red_frequencies: float | Iterable[float] | None
    red_modes: int | None
    reference: Literal["automatic", "prior", "fitted"] | None
    refit: bool | None
    retry_failed: bool | None
    rungs: int | None
    runs: int | None
    sample_white: bool | None
    sampler: Literal["nested", "tempering"] | None
    samples: int | None
    seed: int | None
    shard: str | float | None
    slots: int | None
    sweeps: int | None
    task_time_limit: str | float | None
    tim_file: PathLike | PintToas | None
    timing_model: Literal["marginalised", "linear", "nonlinear"] | None
    toas_only: bool | None
    tolerance: float | None
    uniform_proposal: float | None
    walkers: int | None
    warm_up_sweeps: int | None
    white: str | Iterable[str] | None
    with_evidence: bool | None

class CompareNoise(Analysis):
    def __init__(self, *data: Data, **options: Unpack[CompareNoiseOptions]) -> None: ...
    def replace(self, **options: Unpack[CompareNoiseOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[CompareNoiseOptions]
    ) -> Campaign: ...

@type_check_only
class FollowUpOptions(TypedDict, total=False):
    allow_other_heterodyne: bool | None
    assume_sqrt_sx: float | Iterable[float] | None
    candidates: PathLike | TableLike | NoiseModel | None
    chain_length: int | None
    checkpoint_interval: str | float | None
    config: PathLike | None
    depth: float | None
    detectors: str | Iterable[str] | None
    end: float | None
    ephemeris: PathLike | TableLike | None
    first_segments: int | None
    first_templates: float | None
    harmonics: float | Iterable[float] | None
    hottest: float | None
    injections: int | None
    input_files: PathLike | Sequence[PathLike] | Data | None
    kernel_bins: int | None
    ladder_from: Literal["posterior", "metric"] | None
    line_action: Literal["leave-out", "flag"] | None
    line_false_alarm: float | None
    line_odds: float | None
    lines: PathLike | Sequence[PathLike] | None
    live_points: float | Iterable[float] | None
    max_calls: int | None
    max_templates: float | None
    max_time: str | float | None
    median_bins: int | None
    no_shortcuts: bool | None
    outfile: PathLike | None
    overwrite: bool | None
    par_file: ParLike | None
    print_twoF: bool | None
    prior: PriorText | None
    prior_file: PriorText | None
    progress_interval: str | float | None
    quiet: bool | None
    reference_time: float | None
    retry_failed: bool | None
    rho_max: float | None
    runs: int | None
    sampler: Literal["nested", "tempering"] | None
    samples: int | None
    seed: int | None
    segment_list: PathLike | Sequence[PathLike] | None
    segments: str | int | Iterable[str | int] | None
    sft_checksums: Literal["auto", "all", "none"] | None
    sft_digest: str | None
    sfts: PathLike | Sequence[PathLike] | Data | None
    shard: str | float | None
    start: float | None
    statistic: Literal["twoF", "line-robust", "transient-line-robust"] | None
    sweeps: int | None
    task_time_limit: str | float | None
    temperatures: int | None
    tolerance: float | None
    transient_window: Literal["rectangular", "exponential"] | None
    veto_threshold: float | None
    walkers: int | None

class FollowUp(Analysis):
    def __init__(self, *data: Data, **options: Unpack[FollowUpOptions]) -> None: ...
    def replace(self, **options: Unpack[FollowUpOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[FollowUpOptions]
    ) -> Campaign: ...

@type_check_only
class KnownPulsarOptions(RunOptions, total=False):
    Nlive: int | None
    Nmcinitial: str | None
    Nmcmc: int | None
    Nmcmcinitial: str | None
    Npost: str | None
    Nruns: int | None
    allow_other_heterodyne: bool | None
    biaxial: bool | None
    chunk_max: int | None
    chunk_min: int | None
    compression: Literal["automatic", "direct", "interpolation", "roq"] | None
    cor_file: PathLike | TableLike | None
    dec: float | None
    detectors: str | Iterable[str] | None
    diffev: int | None
    end_time: float | None
    enrich_max: int | None
    ensembleStretch: int | None
    ensembleWalk: int | None
    ephem_earth: PathLike | TableLike | None
    ephem_sun: PathLike | TableLike | None
    ephem_timecorr: str | None
    ephemeris: PathLike | TableLike | None
    fake_data: str | Iterable[str] | None
    fake_dt: float | Iterable[float] | None
    fake_lengths: float | Iterable[float] | None
    fake_psd: float | Iterable[float] | None
    fake_seed: int | None
    fake_starts: float | Iterable[float] | None
    freqBinJump: int | None
    gaussian_like: bool | None
    harmonics: float | Iterable[float] | None
    ignore_sigmas: bool | None
    inject_coarse: bool | None
    inject_cosiota: float | None
    inject_file: ParLike | None
    inject_h0: float | None
    inject_nonGR: PathLike | TableLike | bool | None
    inject_only: bool | None
    inject_output: PathLike | None
    inject_phi0: float | None
    inject_psi: float | None
    input_files: PathLike | Sequence[PathLike] | Data | None
    input_weights: PathLike | TableLike | None
    nonGR: str | bool | None
    ntraining: int | None
    odds: bool | None
    oldChunks: bool | None
    output_chunks: bool | None
    output_weights: PathLike | None
    par_file: ParLike | None
    prior: PriorText | None
    prior_cell: str | None
    prior_file: PriorText | None
    ra: float | None
    randomise: int | None
    randomseed: int | None
    reheterodyne: float | None
    remove_outliers: float | None
    roq: bool | None
    roq_tolerance: float | None
    roq_uniform: bool | None
    sample_files: str | None
    sample_nlives: str | int | Iterable[str | int] | None
    sampleprior: int | None
    scale_snr: float | None
    series: PathLike | None
    source_model: bool | None
    start_time: float | None
    test_gaussian_likelihood: bool | None
    time_bins: str | None
    time_it: bool | None
    transient_window: Literal["none", "rectangular", "exponential"] | None
    truncate_fraction: float | None
    truncate_samples: int | None
    truncate_time: float | None
    uniformprop: int | None
    verbose: bool | None
    veto_threshold: float | None

class KnownPulsar(Analysis):
    def __init__(self, *data: Data, **options: Unpack[KnownPulsarOptions]) -> None: ...
    def replace(self, **options: Unpack[KnownPulsarOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[KnownPulsarOptions]
    ) -> Result: ...

@type_check_only
class PluginOptions(RunOptions, total=False):
    cor_file: PathLike | TableLike | None
    library: PathLike | TableLike | None
    plugin_argument: str | None
    prior: PriorText | None
    prior_file: PriorText | None

class Plugin(Analysis):
    def __init__(self, *data: Data, **options: Unpack[PluginOptions]) -> None: ...
    def replace(self, **options: Unpack[PluginOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[PluginOptions]
    ) -> Result: ...

@type_check_only
class PtaOptions(RunOptions, total=False):
    allow_missing_clock: bool | None
    clock: str | None
    clock_dir: PathLike | None
    common_modes: int | None
    conventions: Literal["tempo2", "pint", "tempo"] | None
    correlation: Literal["uncorrelated", "hellings-downs"] | None
    direct: bool | None
    distances: PathLike | TableLike | None
    dm_amplitude: Literal["enterprise", "temponest"] | None
    dm_modes: int | None
    earth_orientation: PathLike | TableLike | None
    earth_term_only: bool | None
    ephemeris: PathLike | TableLike | None
    evolution: Literal["full", "slow", "first-order"] | None
    frequency: float | None
    injection: PathLike | TableLike | None
    noise_file: PathLike | Mapping[str, float] | None
    noise_models: PathLike | Mapping[str, NoiseModel] | None
    noise_results: PathLike | None
    prior: PriorText | None
    prior_file: PriorText | None
    pulsar_phases: Literal["marginalised", "sampled", "from-distance"] | None
    pulsars: PathLike | Data | None
    red_modes: int | None
    reference_mjd: float | None
    seed_from_scan: bool | None
    upper_limit: bool | None
    vary: str | Iterable[str] | None

class Pta(Analysis):
    def __init__(self, *data: Data, **options: Unpack[PtaOptions]) -> None: ...
    def replace(self, **options: Unpack[PtaOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[PtaOptions]
    ) -> Result: ...

@type_check_only
class PulsarPipelineOptions(TypedDict, total=False):
    Nlive: int | None
    Nmcinitial: str | None
    Nmcmc: int | None
    Nmcmcinitial: str | None
    Npost: str | None
    Nruns: int | None
    allow_other_heterodyne: bool | None
    amplitude_prior: Literal["fermidirac", "uniform"] | None
    background: int | None
    batch: int | None
    biaxial: bool | None
    call_cost: float | None
    catalogue: PathLike | TableLike | None
    chain_length: int | None
    checkpoint_interval: str | float | None
    chunk_max: int | None
    chunk_min: int | None
    compression: Literal["automatic", "direct", "interpolation", "roq"] | None
    config: PathLike | None
    constant_efficiency: float | None
    cor_file: PathLike | TableLike | None
    dec: float | None
    detectors: str | Iterable[str] | None
    differential_evolution: float | None
    diffev: int | None
    earlier_results: PathLike | None
    effective_samples: float | None
    end_time: float | None
    enrich_max: int | None
    ensembleStretch: int | None
    ensembleWalk: int | None
    ensemble_stretch: float | None
    ensemble_walk: float | None
    ephem_earth: PathLike | TableLike | None
    ephem_sun: PathLike | TableLike | None
    ephem_timecorr: str | None
    ephemeris: PathLike | TableLike | None
    evidence_error: float | None
    fake_data: str | Iterable[str] | None
    fake_dt: float | Iterable[float] | None
    fake_lengths: float | Iterable[float] | None
    fake_psd: float | Iterable[float] | None
    fake_seed: int | None
    fake_starts: float | Iterable[float] | None
    freqBinJump: int | None
    frequency_jump: float | None
    gaussian_like: bool | None
    harmonics: float | Iterable[float] | None
    ignore_sigmas: bool | None
    inject_coarse: bool | None
    inject_cosiota: float | None
    inject_file: ParLike | None
    inject_h0: float | None
    inject_nonGR: PathLike | TableLike | bool | None
    inject_only: bool | None
    inject_output: PathLike | None
    inject_phi0: float | None
    inject_psi: float | None
    input_files: PathLike | Sequence[PathLike] | Data | None
    input_weights: PathLike | TableLike | None
    ladder: float | Iterable[float] | None
    live_points: int | None
    max_calls: int | None
    max_sweeps: int | None
    max_time: str | float | None
    method: Literal["automatic", "ellipsoids", "slice", "walk", "ensemble", "learned"] | None
    moves: str | Iterable[str] | None
    no_importance: bool | None
    nonGR: str | bool | None
    ntraining: int | None
    odds: bool | None
    oldChunks: bool | None
    outfile: PathLike | None
    output_chunks: bool | None
    output_weights: PathLike | None
    overwrite: bool | None
    par_errors: bool | None
    par_file: ParLike | None
    par_files: PathLike | Sequence[PathLike] | None
    particles: int | None
    posterior_only: bool | None
    prior: PriorText | None
    prior_cell: str | None
    prior_file: PriorText | None
    prior_scale: float | None
    progress_interval: str | float | None
    quiet: bool | None
    ra: float | None
    randomise: int | None
    randomseed: int | None
    reference: Literal["automatic", "prior", "fitted"] | None
    reheterodyne: float | None
    remove_outliers: float | None
    results: PathLike | None
    retry_failed: bool | None
    roq: bool | None
    roq_tolerance: float | None
    roq_uniform: bool | None
    rungs: int | None
    runs: int | None
    sample_files: str | None
    sample_nlives: str | int | Iterable[str | int] | None
    sampleprior: int | None
    sampler: Literal["nested", "tempering"] | None
    samples: int | None
    scale_snr: float | None
    seed: int | None
    series: PathLike | None
    shard: str | float | None
    sky_shifts: int | None
    slots: int | None
    source_model: bool | None
    start_time: float | None
    sweeps: int | None
    task_time_limit: str | float | None
    test_gaussian_likelihood: bool | None
    time_bins: str | None
    time_it: bool | None
    tolerance: float | None
    transient_window: Literal["none", "rectangular", "exponential"] | None
    truncate_fraction: float | None
    truncate_samples: int | None
    truncate_time: float | None
    uniform_proposal: float | None
    uniformprop: int | None
    verbose: bool | None
    veto_threshold: float | None
    walkers: int | None
    warm_up_sweeps: int | None
    with_evidence: bool | None

class PulsarPipeline(Analysis):
    def __init__(self, *data: Data, **options: Unpack[PulsarPipelineOptions]) -> None: ...
    def replace(self, **options: Unpack[PulsarPipelineOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[PulsarPipelineOptions]
    ) -> Campaign: ...

@type_check_only
class TimingOptions(RunOptions, total=False):
    allow_missing_clock: bool | None
    backend_flag: str | None
    clock: str | None
    clock_dir: PathLike | None
    conventions: Literal["tempo2", "pint", "tempo"] | None
    dm: str | Iterable[str] | None
    dm_amplitude: Literal["enterprise", "temponest"] | None
    dm_frequencies: float | Iterable[float] | None
    dm_modes: int | None
    earth_orientation: PathLike | TableLike | None
    ephemeris: PathLike | TableLike | None
    equad_convention: Literal["temponest", "tempo2"] | None
    linear: str | Iterable[str] | None
    low_cutoff: float | None
    marginalise: str | Iterable[str] | None
    noise_file: PathLike | Mapping[str, float] | None
    noise_model: PathLike | NoiseModel | None
    nonlinear: str | Iterable[str] | None
    par_file: ParLike | None
    prior: PriorText | None
    prior_file: PriorText | None
    prior_sigmas: float | None
    pulsar_file: PathLike | Data | None
    red: str | Iterable[str] | None
    red_frequencies: float | Iterable[float] | None
    red_modes: int | None
    refit: bool | None
    tim_file: PathLike | PintToas | None
    timing_model: Literal["marginalised", "linear", "nonlinear"] | None
    toas_only: bool | None
    white: str | Iterable[str] | None

class Timing(Analysis):
    def __init__(self, *data: Data, **options: Unpack[TimingOptions]) -> None: ...
    def replace(self, **options: Unpack[TimingOptions]) -> Self: ...  # type: ignore[override]
    def run(  # type: ignore[override]
        self, *, comm: Communicator | None = None, **options: Unpack[TimingOptions]
    ) -> Result: ...
