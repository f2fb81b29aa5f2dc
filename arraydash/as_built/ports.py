"""One identity for each port, across the patterns, the S-matrix, the positions and the weights.

The patterns set the order of the elements, or else the positions do. Any other file follows that
order by its ports' names, and without names by their numbers.
"""

from ..arrays.ports import Ports
from ..results.requirement import Note
from .fields import ModelFields
from .uploads.coupling import Coupling
from .uploads.embedded import EmbeddedPatterns
from .uploads.port_names import natural


def ports_of(design: ModelFields) -> Ports:
    """Return the port of each element, by the first of the design's files that names them."""
    ports = design.file_ports
    return ports if ports or ports.names else design.nominal().ports


def is_within_matrix(patterns: EmbeddedPatterns, matrix: Coupling) -> bool:
    """Return whether the patterns are those of known ports of the matrix, such as one row."""
    is_named = patterns.ports.places_in(matrix.port_names) is not None
    return is_named or matrix.elements == patterns.exported_ports


def matrix_order(design: ModelFields, matrix: Coupling) -> tuple[int, ...]:
    """Return the index in the matrix of each element's port.

    Beside embedded patterns a matrix may have more ports, which are then terminated.
    """
    ports = design.leading_ports
    return tuple(ports.places_in(matrix.port_names) or ports.matrix_order(matrix.elements))


def matrix_notes(design: ModelFields) -> list[Note]:
    """Warn where a matrix's port names cast doubt on the order in which it is taken."""
    ports, matrix = design.leading_ports, design.matrix_in_use
    if not matrix or not matrix.port_names or ports.places_in(matrix.port_names):
        return []
    names = matrix.port_names
    if ports.names:
        text = (
            f"The ports of {matrix.name}, such as {names[0]}, are not named like the elements', "
            f"such as {ports.names[0]}. They are matched by number: check that both files list "
            "them in one order."
        )
    elif list(names) != sorted(names, key=natural) and not matrix.is_order_chosen:
        text = (
            f"{matrix.name} lists its ports as {', '.join(names[:4])} and so on, which is not the "
            'order of their names. Port n is taken as element n. Choose order = "name" to sort '
            'them, or "file" if that is right.'
        )
    else:
        return []
    return [Note(text, "coupling_file")]
