function mpc = case4
% Three circuits join buses 1 and 20. The last branch is out of service.
mpc.version = '2';
%{
mpc.bus = [ 9 9 ];
%}
mpc.bus = [
	1	3	0;
	20	1	12.5;	% a town
	30, 1, 7.25;
	44	1 ...
		2;
];
mpc.branch = [
	1	20	0.1	0.2	0	100	0	0	0	0	1;
	20	1	0.1	0.2	0	100	0	0	0	0	1;
	1	20	0.1	0.2	0	100	0	0	0	0	1;
	20	30	0.1	0.2	0	50.5	0	0	0	0	1;
	30	44	0.1	0.2	0	50	0	0	0	0	0;
];
mpc.bus_name = { 'Plant'; 'St John''s'; '50% Mill'; 'Zürich' };
