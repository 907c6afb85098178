millwright::solver_program!(horizon::Horizon);
