"""What passes between the page's script and the server.

``make docs`` writes the script's own declarations, assets/js/messages.d.ts, from these.
"""

from typing import Any, Literal, NotRequired, TypedDict

Values = dict[str, Any]
"""A design as the controls hold it, not yet checked."""
Conditions = list[dict[str, Any]]


Update = tuple[dict[str, str], dict[str, Any]]
"""The id of a component, and new properties for it."""


class FieldDescription(TypedDict):
    kind: Literal["integer", "number", "switch", "choice", "list", "table", "file"]
    title: str
    slider: tuple[float, float, float] | None
    limits: tuple[float, float] | None
    when: Conditions
    isPattern: bool
    newRow: NotRequired[Values]


class PageDescription(TypedDict):
    """What the script is told of its page, once."""

    problem: str
    root: str
    fields: dict[str, FieldDescription]
    example: Values
    plots: list[str]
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


class Answer(TypedDict, total=False):
    """Any answer may refuse, update components or offer a file."""

    serial: int | None
    error: str
    errorKey: str | None
    props: list[Update]
    download: dict[str, Any]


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
    values: Values


class ViewRequest(DesignRequest):
    plots: list[str]
    pins: NotRequired[list[PinnedDesign]]
    tab: NotRequired[str | None]
    table: NotRequired[str | None]
    last: NotRequired[str | None]
    knobs: NotRequired[list[str]]
    """The labels of the knobs that the page has already."""


class KnobState(TypedDict):
    label: str
    unit: str
    value: float
    slider: tuple[float, float, float]


class ViewAnswer(Answer, total=False):
    fingerprint: str
    solved: bool
    overran: bool
    preview: bool
    shown: str
    seconds: float
    pinsWaiting: bool
    exports: list[str]
    knobs: list[KnobState]
    knobControls: list[Any]


class Parcel(Answer, total=False):
    """A whole design or some of its values, for this page or for another."""

    problem: str
    values: Values
    changes: Values


class Text(Answer, total=False):
    text: str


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


class TurnRequest(KeyRequest):
    value: float


class File(TypedDict):
    """It has contents, text, or the digest of one that was read before."""

    name: str
    contents: NotRequired[str]
    text: NotRequired[str]
    digest: NotRequired[str]
    choices: NotRequired[Values]


class Source(TypedDict):
    """How a file was read. Sent back with other choices, it is read again."""

    name: str
    digest: str
    choices: Values
    options: list[dict[str, Any]]
    confirmed: bool
    question: NotRequired[str]


class ReadRequest(KeyRequest, File):
    pass


class ReadAnswer(Parcel, total=False):
    source: Source


class OpenRequest(Request):
    files: list[File]


class PanelRequest(Request):
    key: str
    value: Any
    source: NotRequired[Source | None]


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


class TokenRequest(Request):
    token: str


class SolveJob(DesignRequest, TokenRequest):
    pins: NotRequired[list[PinnedDesign]]


class SweepJob(SweepRequest, TokenRequest):
    pass


class JobNews(Answer, total=False):
    """A job's step, or its end."""

    token: str
    fraction: float
    stage: str
    outcomes: list[Values | None]


class FoundJob(Answer, total=False):
    presence: dict[str, Any] | None
