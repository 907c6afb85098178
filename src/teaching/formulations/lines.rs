use super::Instances::{Objective, Ranges, Rows};
use super::{Formulation, Line, OURS, line};

const AFTER: Line = line(
    "(4.2), (4.3), (4.5)",
    &[
        r"x_{ik} \le \sum_{h \le k} x_{lh} \quad \forall l \in \mathrm{PAND}(i)",
        r"x_{ik} \le \sum_{h \le k} \sum_{l \in \mathrm{POR}(i)} x_{lh}",
    ],
    "A task comes no earlier than all of its AND predecessors, and one of its OR predecessors.",
    Rows(&["after"]),
);
const ONE_WAY: Line = line(
    "(4.4)",
    &[r"\sum_k \sum_{l \in \mathrm{SOR}(i)} x_{lk} \le \sum_k x_{ik}"],
    "Of the ways to go on from a task, at most one is taken.",
    Rows(&["one_way"]),
);
const ONCE: Line = line(
    "(4.6)",
    &[r"\sum_k x_{ik} \le 1 \quad \forall i"],
    "A task is done at one station or not at all. For a required task this is an equation.",
    Rows(&["once"]),
);
const LOAD: Line = line(
    "(4.7)",
    &[r"\sum_i t_i x_{ik} \le CT \quad \forall k"],
    "A station finishes its work within the cycle.",
    Rows(&["load"]),
);
const LAST: Line = line(
    "(4.11), (4.12)",
    &[r"\sum_k k\, x_{ik} \le \sum_k k\, x_{Dk} \quad \forall i", r"x_{Dk} \le \sum_i t_i x_{ik} \quad \forall k"],
    "A dummy task D marks the last station: no work comes after it, and that station is not empty.",
    Rows(&["before_last", "last_is_busy", "one_last"]),
);
const PAID: Line = line(
    "(4.13), (4.14)",
    &[r"u_k \le x_{Dk} \sum_i t_i \quad \forall k", r"\sum_k u_k \ge CT"],
    "Stations times cycle time is a product of two unknowns. This makes it linear: u is the cycle time at \
             the last station, and 0 at the others.",
    Rows(&["paid_if_last", "paid"]),
);
const FIXED: Line =
    line(OURS, &[r"CT = \overline{CT} \sum_k x_{Dk}"], "A cycle time that the data fixes.", Rows(&["fixed_cycle"]));
const PAIRS: Line = line(
    OURS,
    &[r"x_{ik} + x_{lh} \le 1"],
    "Two tasks are kept apart (h = k) or together (every other h).",
    Rows(&["pair"]),
);
const RANGES: Line = line(
    "(4.15) to (4.19)",
    &[r"0 \le CT \le CT_U", r"x_{ik} \in \{0, 1\}"],
    "The cycle has a limit, and no task is split between stations.",
    Ranges(&["cycle_time", "at"]),
);

pub const BALANCING: Formulation = Formulation {
    source: "Altekin's model PC, section 4.2, with every task required and with stations or time in place of \
             profit.",
    symbols: &[
        (r"x_{ik}", "at: 1 if task i is done at station k"),
        (r"x_{Dk}", "last_station: 1 if station k is the last"),
        (r"CT", "cycle_time: the time that each station has"),
        (r"u_k", "cycle_if_last: the cycle time, if station k is the last"),
        (r"t_i", "The task's time"),
    ],
    lines: &[
        line(
            "",
            &[r"\min \sum_k k\, x_{Dk} \quad \text{or} \quad \min CT"],
            "The fewest stations for a cycle time, or the shortest cycle for a number of stations.",
            Objective,
        ),
        AFTER,
        ONCE,
        LOAD,
        LAST,
        PAID,
        FIXED,
        PAIRS,
        RANGES,
    ],
};

pub const DISASSEMBLY: Formulation = Formulation {
    source: "Model PC, section 4.2. Dummy tasks for compound relations are added where the data needs them.",
    symbols: &[
        (r"x_{ik}", "at: 1 if task i is done at station k"),
        (r"x_{Dk}", "last_station: 1 if station k is the last"),
        (r"CT", "cycle_time: the time that each station has"),
        (r"u_k", "cycle_if_last: the cycle time, if station k is the last"),
        (r"q_j", "sold: units of part j sold, or disposed of"),
        (r"t_i, c_i", "The task's time and cost"),
        (r"m_{ij}", "Units of part j that it releases"),
        (r"r_j, d_j", "The part's revenue and demand"),
        (r"S", "The cost of a station for a unit of time"),
    ],
    lines: &[
        line(
            "(4.1)",
            &[r"\max \sum_j r_j q_j - \sum_{i,k} c_i x_{ik} - S \sum_k k\, u_k"],
            "Revenue, less the tasks, less every station for a whole cycle.",
            Objective,
        ),
        AFTER,
        ONE_WAY,
        ONCE,
        LOAD,
        line(
            "(4.8)",
            &[r"q_j \le d_j \quad \forall j: r_j \ge 0"],
            "No more is sold than is asked for.",
            Ranges(&["sold"]),
        ),
        line(
            "(4.9), (4.10)",
            &[r"q_j \le \sum_{i,k} m_{ij} x_{ik} \quad \forall j"],
            "Only what is released can be sold. A part that costs money to be rid of counts in full.",
            Rows(&["released"]),
        ),
        LAST,
        PAID,
        FIXED,
        PAIRS,
        RANGES,
    ],
};

pub const HORIZON: Formulation = Formulation {
    source: "Model PH, section 5.3. It multiplies unknowns, so the rows are for the zones and cycles that the \
             method PHD finds. Each zone repeats the rows of one cycle, shown with their numbers from chapter 4. \
             Our stock balance replaces (5.16) to (5.34), which can lose a subassembly.",
    symbols: &[
        (r"x_{ikz}", "at: 1 if task i is done at station k in zone z"),
        (r"CT_z, u_{kz}", "cycle_time, cycle_if_last: the zone's cycle time, and the same if station k is the last"),
        (r"\alpha_z", "The zone's cycles"),
        (r"q_{jz}", "sold: units of item j"),
        (r"E_{jz}", "stock: units at the zone's end"),
        (r"UW_{jz}", "from_stock: 1 if the zone takes the subassembly from stock"),
        (r"p_z", "takes_product: 1 if it starts on whole products"),
        (r"h, v_j", "The carrying charge, and the item's value"),
        (r"T, N", "The horizon and the supply"),
    ],
    lines: &[
        line(
            "(5.1)",
            &[
                r"\max \sum_{j,z} r_j q_{jz} - \sum_z \alpha_z (\sum_{i,k} c_i x_{ikz} + S \sum_k k\, u_{kz})",
                r"{} - h \sum_z \alpha_z CT_z \sum_j v_j \frac{E_{j,z-1} + E_{jz}}{2}",
            ],
            "Revenue, less each zone's tasks and stations, less holding. The rows price holding at the shortest \
             task's time, as (5.45) does.",
            Objective,
        ),
        AFTER,
        ONE_WAY,
        ONCE,
        LOAD,
        LAST,
        PAID,
        FIXED,
        PAIRS,
        line(
            "(5.8)",
            &[r"\sum_z q_{jz} \le d_j \quad \forall j: r_j \ge 0"],
            "Demand is for the whole horizon, which is what ties the zones together.",
            Rows(&["demand"]),
        ),
        line("(5.15)", &[r"\sum_z \alpha_z CT_z \le T"], "The zones fit the horizon.", Rows(&["horizon"])),
        line(
            "(5.21), (5.48)",
            &[r"UW_{jz} + \sum_k x_{ikz} \le 1 \quad \forall i: m_{ij} > 0", r"UW_{jz} \le E_{j,z-1}"],
            "A subassembly comes from stock only if there is some, and the line does not release it.",
            Rows(&["stock_or", "in_stock"]),
        ),
        line(
            "(5.33)",
            &[r"\sum_z \alpha_z p_z \le N", r"\sum_k x_{ikz} \le p_z \quad \text{if } i \text{ is a first task}"],
            "No more products are taken apart than come back.",
            Rows(&["supply", "starts"]),
        ),
        line(
            "(5.35)",
            &[r"E_{jz} = E_{j,z-1} + \alpha_z \sum_{i,k} m_{ij} x_{ikz} - q_{jz}"],
            "Stock grows by what is released, and falls by what is split or sold.",
            Rows(&["balance"]),
        ),
        line(
            "(4.20) to (4.24)",
            &[
                r"\sum_{i,k} t_i x_{ikz} \le \sum_k k\, u_{kz}",
                r"\sum_k x_{ikz} \le \sum_k \sum_{l \in \mathrm{POR}(i)} x_{lkz}",
            ],
            "Every plan meets these anyway, but fractional ones need not: they tighten the relaxation.",
            Rows(&["all_work_paid", "needs"]),
        ),
        RANGES,
    ],
};
