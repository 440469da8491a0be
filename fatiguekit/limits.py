"""Limits on the size of a job, set well above real use. The manual lists them."""

from fatiguekit.errors import InputError
from fatiguekit.messages import Wording

# Files and links
UPLOAD_BYTES = 200_000_000
STUDY_BYTES = 5_000_000
STUDY_DEPTH = 12
"""The parts of a dotted key, or the depth of brackets. The TOML parser's cost is their square."""
STUDY_TABLES = 250_000
"""The tables and lists of a study, each of which costs the parser about a kilobyte."""
WORD_CHARACTERS = 1000
"""The length of one bare key or number in a study."""
LINK_CHARACTERS = 6000
"""The length of a link's study. Proxies commonly refuse an address past 8,000."""
QUERY_CHARACTERS = 1500
"""A longer link goes after the #. Bokeh copies a query into a header, which a proxy may refuse."""
KEPT_BYTES = 400_000_000
KEPT_HOURS = 12
"""One page's uploads in all, and how long a browser keeps them and the fields for a reload."""
WORKBOOK_BYTES = 500_000_000
WORKBOOK_CELLS = 30_000_000
WORKBOOK_MEMORY = 4_000_000_000
"""The memory of the process that reads an xls, xlsb or ods workbook. A small one gets less."""
UNPACKED_BYTES = 1_600_000_000
"""The size of one channel, variable or block of a compressed file."""
CHANNELS = 100_000
OUTB_CELLS = 50_000_000
"""OpenFAST's own reader takes about 60 bytes for each."""
TABLE_COLUMNS = 20_000
TABLE_CELLS = 200_000_000
ABSENT_CELLS = 5_000_000
"""The cells that rows shorter than the header lack, in one block of text."""

# Loads
SIMULATED_SAMPLES = 200_000_000
SERVED_SAMPLES = 30_000_000
TYPED_BLOCKS = 1000
ORDERED_CYCLES = 500_000
"""The cycles of a load that a study follows one by one."""
PROGRAMME_LEVELS = 1000
PROGRAMME_STEPS = 1_000_000

# Assessments
LOAD_CASES = 10_000
CASE_FILES = 100_000
UNCERTAINTIES = 20
HOT_SPOTS = 100_000

# Fits
FITTED_TESTS = 5_000
FITTED_VALUES = 200_000
COUNTED_SPECIMENS = 5_000_000
"""The specimens of a sample whose rows have counts."""
CRACK_READINGS = 100_000

# B-lives
SIMULATED_LIVES = 20_000_000
HISTORY_SAMPLES = 1_000_000
"""The samples in one reference history of a duct. JPL's have 20,000."""
COUNTED_SAMPLES = 20_000_000_000
"""Lives × history samples in one study: 50 times JPL's full-size duct."""

# Retirement, inspection and the explorer
CONDITIONS = 1000
FLEET_GROUPS = 10
VARIED_CONDITIONS = 100
AIRCRAFT = 10_000
INSPECTIONS = 400
UNEVEN_INSPECTIONS = 60
PASSAGE_TIMES = 5000
PINS = 4


def refuse_above(limit: int, amount: float, what: str, remedy: Wording) -> None:
    """Raise an InputError that names the limit, if `amount` is past it."""
    if amount > limit:
        shown = f"{amount:,.0f}" if amount < 1e15 else f"{amount:.3g}"
        raise InputError(
            f"{what}: {shown} is above the limit of {limit:,}. ", remedy, code="over-limit"
        )
