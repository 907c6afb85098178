millwright::solver_program!(matching::Matching);
