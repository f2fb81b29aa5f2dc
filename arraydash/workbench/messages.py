"""What passes between the page's script and the server.

``make docs`` writes the script's own declarations, assets/js/messages.d.ts, from these.
"""

from typing import Any, Literal, NotRequired, TypedDict

Values = dict[str, Any]
"""A design as the controls hold it, not yet checked."""
Conditions = list[dict[str, Any]]
Markup = list[Any]
"""An element of the page, as `markup.tag` makes it."""
Update = tuple[dict[str, str], dict[str, Any]]
"""The id of a part of the page, and new properties for it."""
Slider = tuple[float, float, float]
"""Start, stop and step."""


class ColumnDescription(TypedDict):
    kind: Literal["integer", "number", "switch", "choice", "list", "table", "file"]
    label: str
    help: str
    unit: str
    """The stored one."""
    blank: str
    choices: dict[str, str]
    default: Any
    when: Conditions
    """A column that has any is shown only while a row uses it."""


class FieldDescription(ColumnDescription):
    isPattern: bool
    columns: dict[str, ColumnDescription]


class PageDescription(TypedDict):
    """What the script is told of its page, once."""

    problem: str
    root: str
    frame: Markup
    plotly: str
    """The address of its script."""
    plotConfig: dict[str, Any]
    fields: dict[str, FieldDescription]
    example: Values
    mainPlot: str
    tabs: dict[str, list[str]]
    sweepKey: str
    clickable: list[str]
    boxable: list[str]
    actions: list[Conditions]
    maxFileBytes: int
    maxPins: int


class Request(TypedDict):
    problem: str
    serial: NotRequired[int]
    units: NotRequired[dict[str, str]]
    """As the user has set the switches: see `display.SWITCHES`."""
    owner: NotRequired[str]
    """Names the browser, which alone sees the results of the searches that it has stopped."""


class Answer(TypedDict, total=False):
    """Any answer may refuse, update the page or draw."""

    serial: int | None
    error: str
    errorKey: str | None
    errorText: str
    """The error in the page's labels and units."""
    errorNote: Markup
    """The same, with its links and its remedy."""
    props: list[Update]
    figures: dict[str, Any]
    """By the plot's name; None hides the plot."""
    needsJob: bool
    """The files are large: the same request must come as a `ReadJob`."""


class CommandRequest(Request):
    """The rest of it is what that command's handler takes."""

    command: str


class DesignRequest(Request):
    values: Values


class KeyRequest(DesignRequest):
    """``key`` names a field, a plot, a file or an example."""

    key: str


class PinnedDesign(TypedDict):
    name: str
    """If empty, the pin is named for what differs."""
    values: Values


class Belongings(TypedDict, total=False):
    """What a design has on the page besides its values."""

    name: str
    pins: list[PinnedDesign]
    own: list[str]
    """The keys that the user has set, which follow no others."""


class SharedRequest(DesignRequest):
    belongings: NotRequired[Belongings]


class ExportRequest(KeyRequest, SharedRequest):
    pass


class ViewRequest(DesignRequest):
    plots: list[str]
    pins: NotRequired[list[PinnedDesign]]
    tab: NotRequired[str | None]
    table: NotRequired[str | None]
    last: NotRequired[str | None]
    before: NotRequired[Values]
    """The earlier values of the keys whose edits have yet to be followed."""
    own: NotRequired[list[str]]


class Reading(TypedDict):
    """A field, a column or a knob in the unit that is shown."""

    unit: str
    value: Any
    """Of a column, a list. None if it is empty, or cannot be read."""
    slider: NotRequired[Slider]
    limits: NotRequired[tuple[float, float]]


class KnobState(Reading):
    label: str


class HandleState(TypedDict):
    label: str
    axis: Literal["x", "y"]
    at: float
    span: tuple[float, float]


class ViewAnswer(Answer, total=False):
    followed: Values
    """What follows from the edits. It is left out while a value is wrong."""
    readings: dict[str, Reading]
    """By a field's key, or a table's and its column's with a dot between."""
    switches: dict[str, str]
    search: str
    """Equal for designs that one job serves."""
    fingerprint: str
    solved: bool
    stopped: bool
    overran: bool
    preview: bool
    shown: str
    seconds: float
    pinsWaiting: bool
    exports: list[str]
    knobs: list[KnobState]
    handles: dict[str, list[HandleState]]
    masked: list[str]
    """The plots that show this design's specification over an earlier result."""


class Parcel(Answer, total=False):
    """A whole design or some of its values, for this page or for another."""

    problem: str
    values: Values
    changes: Values
    belongings: Belongings


class Opened(Parcel, total=False):
    offer: str
    """The field that could take the file, which is no design."""


class Text(Answer, total=False):
    text: str
    remark: str


class Rivals(Answer, total=False):
    paper: Values
    ours: Values
    name: str


class LinkRequest(Request):
    link: str


class ClickRequest(KeyRequest):
    x: float
    y: float


class BoxRequest(KeyRequest):
    x: list[float]
    y: list[float]


class LassoRequest(KeyRequest):
    x: list[float]
    y: list[float]


class TurnRequest(KeyRequest):
    value: float | str


class DragRequest(KeyRequest):
    handle: int
    value: float


class File(TypedDict):
    """It has contents, text, or the digest of one that was read before."""

    name: str
    contents: NotRequired[str]
    text: NotRequired[str]
    digest: NotRequired[str]
    files: NotRequired[list[Any]]
    """Several that were chosen together."""
    choices: NotRequired[Values]


class Source(TypedDict):
    """How a file was read. Sent back with other choices, it is read again."""

    name: str
    digest: str
    choices: Values
    options: list[dict[str, Any]]
    confirmed: bool
    question: NotRequired[str]
    cells: NotRequired[dict[str, str]]
    """The first few of each column, by its option's key."""
    lines: NotRequired[list[str]]
    """The first few of a file that is no table."""
    doubts: NotRequired[list[str]]


class ReadRequest(KeyRequest, File):
    mend: NotRequired[bool]
    """Whether a table that is refused comes back as a question, with its columns to change."""


class ReadAnswer(Parcel, total=False):
    source: Source


class OpenRequest(Request):
    files: list[File]
    values: NotRequired[Values]


class PanelRequest(Request):
    key: str
    value: Any
    source: NotRequired[Source | None]
    frequency: NotRequired[Any]


class Panel(Answer, total=False):
    children: Any


class SweepAxis(TypedDict):
    key: str
    start: str
    stop: str
    count: str


class SweepRequest(DesignRequest):
    axes: list[SweepAxis]
    outcomes: NotRequired[list[Values | None]]
    metric: NotRequired[str]


class SweepPlot(Answer, total=False):
    axisValues: list[list[float]]
    shownValues: list[list[float]]


class TokenRequest(Request):
    token: str


class SolveJob(DesignRequest, TokenRequest):
    pins: NotRequired[list[PinnedDesign]]


class SweepJob(SweepRequest, TokenRequest):
    pass


class ReadJob(TokenRequest):
    command: Literal["read", "open"]
    asked: dict[str, Any]
    """That command's request."""


class JobNews(Answer, total=False):
    """A job's step, or its end."""

    token: str
    fraction: float
    stage: str
    seconds: float
    """Spent on the work so far. It is left out while the job is queued."""
    deadline: int
    canStop: bool
    trialsThatFit: int
    """Before the deadline, if the design asks for more."""
    outcomes: list[Values | None]
    read: dict[str, Any]
    """The answer to a `ReadJob`'s command."""


class FoundJob(Answer, total=False):
    """It has neither if the server knows of no such job."""

    step: JobNews
    end: JobNews
