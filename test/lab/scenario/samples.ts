export const NS2 = `set god_ [God instance]
$ns_ at 20.0 "$node_(4) setdest 100.0 210.0 20.0"
$ns_ at 10.0 "$node_(4) setdest 500.0 10.0 9.0" ;# cut short at 20 s
$ns_ at 12.0 "$god_ set-dist 4 7 2"
$ns_ at 5.0 "$node_(7) set X_ 90.0"
$node_(7) set Z_ 0.0
$node_(7) set Y_ 2.5
$node_(7) set X_ 1.5
$node_(4) set X_ 10.0
$node_(4) set Y_ 10.0
`;

export const BONNMOTION = '2 10 10 4 30 10 9 30 60\n0.0 5.5 5.5';

export const SUMO = `$node_(car) set X_ 0.0 # SUMO-ID: car
$node_(car) set Y_ 5.0
$ns_ at 0.0 "$node_(car) setdest 0.0 5.0 0.0"
$ns_ at 1.0 "$node_(car) setdest 8.0 5.0 8.0"
$ns_ at 2.0 "$node_(car) setdest 20.0 5.0 12.0"
$node_(0) set X_ 50.0
$node_(0) set Y_ 5.0
$ns_ at 3.0 "$node_(0) setdest 50.0 5.0 0.0"
$ns_ at 4.0 "$node_(0) setdest 54.0 5.0 4.0"
`;

export const ACTIVITY = `$ns_ at 0.0 "$g(car) start"; # SUMO-ID: car
$ns_ at 2.0 "$g(car) stop"; # SUMO-ID: car
$ns_ at 3.0 "$g(0) start"
`;

export const CBRGEN = `# 1 connecting to 2
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(1) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(2) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 64
$cbr_(0) set interval_ 0.25
$cbr_(0) set random_ 1
$cbr_(0) set maxpkts_ 900
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 2.5 "$cbr_(0) start"
set tcp_(0) [$ns_ create-connection  TCP $node_(3) TCPSink $node_(0) 0]
$tcp_(0) set window_ 32
$tcp_(0) set packetSize_ 512
set ftp_(0) [$tcp_(0) attach-source FTP]
$ns_ at 7 "$ftp_(0) start"
`;

export const CSV = 'src,dst,start_s,stop_s,bytes,packets_per_s\n0,1,1.5,20,512,4\n2,3,2,30.25,64,0.5\n';
