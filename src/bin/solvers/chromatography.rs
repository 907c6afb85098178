millwright::solver_program!(chromatography::Chromatography);
