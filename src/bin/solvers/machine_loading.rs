millwright::solver_program!(loading::MachineLoading);
