"""The data of the page's stores, which passes between its script and the server's callbacks.

``make lint`` writes TypeScript declarations from these, and checks the script against them.
"""

from typing import Any, Literal, NotRequired, TypedDict

Values = dict[str, Any]
"""A design as the controls hold it, not yet checked."""
PropsUpdate = tuple[Any, dict[str, Any], str | None]
"""A component's id, its properties, and the key of the field whose value they show, if any."""


class FieldDescription(TypedDict):
    kind: Literal["integer", "number", "switch", "choice", "list", "table", "file"]
    label: str
    group: str
    default: Any
    isPattern: bool
    maxBytes: int
    """The limit on the size of an upload."""
    blankRow: Values
    """A table's first row, as Add row makes it."""


class PageDescription(TypedDict):
    """What the script is told of its page, once."""

    problem: str
    root: str
    fields: dict[str, FieldDescription]
    example: Values
    tabOfPlot: dict[str, str]
    maxFileBytes: int
    """The limit for Open, whose design may name a set of ports."""


class Request(TypedDict):
    problem: str
    units: NotRequired[dict[str, str]]
    """The units that the user has chosen: see `display.SWITCHES`."""
    owner: NotRequired[str]
    """Names the browser, which alone sees the results of the searches that it has stopped."""


class Message(TypedDict):
    """A warning or an error."""

    pieces: list[tuple[str, str]]
    """Its text in pieces, each with the key of the field that it links to, or with ""."""
    remedyLabel: NotRequired[str]
    remedyChanges: NotRequired[Values]


class Answer(TypedDict, total=False):
    """The fields that any answer may have, since any request may be refused."""

    error: str
    errorKey: str | None
    errorText: str
    """The error in the page's labels and units."""
    errorMessage: Message
    """The error with its links and its remedy."""
    isCancelled: bool
    """Whether the error is only that the user has cancelled the job."""
    needsJob: bool
    """The files are large, so the same request must come as a `ReadJob`."""


class PinnedDesign(TypedDict):
    name: str
    """If it is empty, the pin is named for what differs."""
    values: Values


class SessionState(TypedDict, total=False):
    """What a design has on the page besides its values."""

    name: str
    pins: list[PinnedDesign]
    own: list[str]
    """The keys that the user has set, which no dependent default changes."""


class DesignRequest(Request):
    """The design on the page. The store "design" always holds one."""

    values: Values
    before: NotRequired[Values]
    """The earlier values of the edited keys whose dependent defaults are yet to be applied."""
    pins: NotRequired[list[PinnedDesign]]
    own: NotRequired[list[str]]


class NamedRequest(DesignRequest):
    name: NotRequired[str]


class TableView(TypedDict, total=False):
    rows: int
    """How many of a table's rows are shown."""
    column: str
    """The column that the user is typing in, which stays even if it is empty."""


class SolveRequest(DesignRequest, total=False):
    last: str | None
    """The fingerprint of the result on the page, to be shown dimmed while there is no new one."""
    jobEnd: Answer
    """Why the last job gave no result."""
    attempted: str | None
    """The search whose job has just ended. If it left no result, it does not start again."""
    advised: str
    """The search for which a remedy was last looked for, so that a failure is not repeated."""
    isReplaced: bool
    """Whether the design was replaced since the last request, as by Undo or an example."""
    zoom: int
    """The plots keep their zoom until this changes."""
    isNarrow: bool
    revealed: str | None
    """A field that a message has led to, which is shown even if the design does not use it."""
    tables: dict[str, TableView]
    shapes: dict[str, str]
    """The shape of each control, and of the knobs. One is rebuilt when its shape changes."""


class SolveResult(Answer, total=False):
    followed: Values
    """What the dependent defaults change. It is left out while a value is wrong."""
    controls: list[PropsUpdate]
    typedUnits: dict[str, str]
    """The unit of a bare number in each box that does not show the stored unit."""
    summary: str
    search: str
    """A fingerprint that is equal for all the designs that one job serves."""
    fingerprint: str
    solved: bool
    stopped: bool
    preview: bool
    needsRun: bool
    """Whether a job would add anything: a result, a full search, or a pin's result."""
    startsItself: bool
    """Whether that job is short enough to start without Run."""
    needsAdvice: bool
    """Whether the result misses a requirement, and no remedy has been looked for yet."""
    shown: str
    """The fingerprint of the result that is drawn."""
    status: str


class DesignMessage(Answer, total=False):
    """A whole design or some of its values, for this page or for another."""

    problem: str
    values: Values
    changes: Values
    session: SessionState
    isSameDesign: bool
    """Whether ``values`` continue the present design, which keeps its name."""
    pins: list[PinnedDesign]
    """The design's pins, after one has been added."""
    remark: str
    plot: str
    """A plot to bring into view."""
    offer: str
    """The field that could take the opened file, which is no design."""


class SharedText(Answer, total=False):
    link: str
    """The part of a link that follows ``#d=``."""
    script: str
    title: str
    """The title of the dialog that shows the text."""
    remark: str
    """A note that takes the dialog's place, if the text has reached the clipboard."""


class KeyRequest(DesignRequest):
    """A request whose ``key`` names a field, a plot, a knob or a file."""

    key: str


class ExportRequest(KeyRequest):
    belongings: NotRequired[SessionState]
    """The design's name and pins. The released route gave this field its name."""


class LinkRequest(Request):
    link: str


class TurnRequest(KeyRequest):
    value: float | str


class DragRequest(KeyRequest):
    handle: int
    value: float


class HandleState(TypedDict):
    label: str
    axis: Literal["x", "y"]
    at: float
    span: tuple[float, float]


class File(TypedDict):
    """A file, given by its contents, its text, or the digest under which it was sent before."""

    name: str
    contents: NotRequired[str]
    text: NotRequired[str]
    digest: NotRequired[str]
    files: NotRequired[list[Any]]
    """The files, if several were chosen together."""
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
    """The first few cells of each column, by its option's key."""
    lines: NotRequired[list[str]]
    """The first few lines of a file that is no table."""
    doubts: NotRequired[list[str]]
    """The reader's warnings. Browsers have stored them under this name."""


class ReadRequest(KeyRequest, File):
    newChoice: NotRequired[Values]
    """The option that the user has just changed, with its value."""
    mayAsk: NotRequired[bool]
    """Whether a table that is refused comes back as a question, with its columns to change."""


class ReadAnswer(DesignMessage, total=False):
    source: Source


class OpenRequest(Request):
    files: list[File]
    values: NotRequired[Values]


class PanelRequest(Request):
    key: str
    value: Any
    source: NotRequired[Source | None]
    frequency: NotRequired[Any]


class SweepAxis(TypedDict):
    key: str
    start: str
    stop: str
    count: str


class SweepRequest(DesignRequest):
    axes: list[SweepAxis]
    outcomes: NotRequired[list[Values | None]]


class SweepPlan(Answer, total=False):
    values: Values
    axes: list[SweepAxis]


class TokenRequest(Request):
    token: str


class StopRequest(TokenRequest):
    keepBest: NotRequired[bool]


class SolveJob(DesignRequest, TokenRequest):
    zoom: NotRequired[int]
    isNarrow: NotRequired[bool]


class SweepJob(SweepRequest, TokenRequest):
    pass


class ReadJob(TokenRequest):
    command: Literal["read", "open"]
    asked: dict[str, Any]
    """The request that was too large to answer at once."""


class JobNews(Answer, total=False):
    """A job's step, or its end."""

    token: str
    fraction: float
    stage: str
    seconds: float
    """The time spent on the work so far. It is left out while the job is queued."""
    timeSpent: str
    timeLeft: str
    late: str
    """A warning that the job will pass its deadline."""
    canStop: bool
    trialsThatFit: int
    """How many trials fit before the deadline, if the design asks for more."""
    mainFigure: Any
    smallPlots: list[Any]
    """The components of the live plots that stand beside the main plot."""
    outcomes: list[Values | None]
    read: dict[str, Any]
    """The answer to a `ReadJob`'s request."""


class FoundJob(Answer, total=False):
    """A job's latest step or its end. It has neither if the server knows of no such job."""

    step: JobNews
    end: JobNews


class SavedDesign(TypedDict):
    """An entry of the home page's list of recent designs."""

    id: str
    problem: str
    name: str
    summary: str
    pins: int
    at: float
    """When it was saved, in ms since 1970."""
    time: NotRequired[str]
    """That time in the browser's own time zone and language."""
