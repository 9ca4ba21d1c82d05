"""Small books with stages, and what tests ask of their problems."""

from tests.files.orders.books import problem

TWO_LINES = "Job,L1 (min),L2 (min),Due (min),{}\n"
OPERATIONS = (
    "Order,Operation,Work center,Minutes,Release (min),Due (min),Weight,Status\n"
    "A,20,Paint,7,30,200,4,open\nA,10,Saw,5,30,200,4,open\nA,100,Pack,2,30,200,4,open\n"
    "B,10,Saw,3,0,90,2,done\nB,20,Paint,4,0,,,open\n"
)
ORDERS = "Order,Product,Quantity,Due (min)\nA,Cup,100,500\nB,Lid,60,400\n"
ROUTING = (
    "Product,Operation,Line,Rate (pcs/h),Wait after (min),Needs\n"
    "Cup,20,Packing,200,,\nCup,10,Presses,100,15,Mould 7\nLid,10,P2,60,,Mould 8\n"
)
PRESSES = "Line,Group,Idle power (kW)\nP1,Presses,4\nP2,Presses,5\nPacking,,1\n"
COLOURED = (
    "Job,Minutes,Due (min),Colour,Width (mm)\n"
    "A,5,50,Red,40\nB,5,50,Blue,40\nC,5,50,Blue,60\nD,5,50,Red,40\n"
)
ATTRIBUTES = "Attribute,From,To,Minutes\nColour,,,30\nColour,Blue,Red,50\nWidth,,,45\n"


def jobs_with(header, *cells, names="ABCDEF"):
    rows = (f'"{name}",5,6,50,"{cell}"\n' for name, cell in zip(names, cells, strict=False))
    return TWO_LINES.format(header) + "".join(rows)


def links(instance):
    return {job.name: list(job.after) for job in instance.jobs}


def needs(instance):
    return [dict(job.needs) for job in instance.jobs]


def calm(draft):
    assert not draft.reading.doubts, [doubt.message for doubt in draft.reading.doubts]
    return problem(draft)


def faults(draft):
    return " ".join(draft.reading.findings.faults)
