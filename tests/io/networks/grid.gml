Creator "a test"
graph
[
  directed 0
  node [ id 0 graphics [ x 0.5 y 0 ] ]
  node [ id 1 name "Genève &amp; Z&#252;rich" graphics [ x 1 y 0 ] ]
  node [ id 2 graphics [ x 1 y 1 ] ]
  node [ id 7 graphics [ x 2 y 2 ] ]
  edge [ source 0 target 1 length 12.5 ]
  edge [ source 1 target 0 length 13 ]
  edge [ source 1 target 2 length 7.25 ]
]
