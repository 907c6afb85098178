millwright::solver_program!(pcb::PcbLine);
