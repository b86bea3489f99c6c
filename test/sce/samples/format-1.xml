<?xml version="1.0" encoding="UTF-8"?>
<Magesty eigenlattice_format="1">
  <version>Eigenlattice 0.1.0</version>
  <System>
    <NumberOfAtoms>6</NumberOfAtoms>
    <NumberOfElements>2</NumberOfElements>
    <LatticeVector>
      <a1>1.00000000e+01 0.00000000e+00 0.00000000e+00</a1>
      <a2>0.00000000e+00 7.00000000e+00 0.00000000e+00</a2>
      <a3>0.00000000e+00 0.00000000e+00 8.00000000e+00</a3>
    </LatticeVector>
    <Periodicity>1 1 1</Periodicity>
    <Positions>
      <pos atom_index="1" element="Mn">0.000000000000 0.000000000000 0.000000000000</pos>
      <pos atom_index="2" element="Mn">0.250000000000 0.100000000000 0.000000000000</pos>
      <pos atom_index="3" element="Mn">0.500000000000 0.000000000000 0.000000000000</pos>
      <pos atom_index="4" element="Mn">0.750000000000 0.100000000000 0.000000000000</pos>
      <pos atom_index="5" element="O">0.000000000000 0.300000000000 0.200000000000</pos>
      <pos atom_index="6" element="O">0.500000000000 0.300000000000 0.200000000000</pos>
    </Positions>
    <Symmetry tolerance_sym="0.00001">
      <NumberOfTranslations>2</NumberOfTranslations>
      <Translations>
        <map trans="1" atom="1">1</map>
        <map trans="1" atom="2">2</map>
        <map trans="1" atom="5">5</map>
        <map trans="2" atom="1">3</map>
        <map trans="2" atom="2">4</map>
        <map trans="2" atom="5">6</map>
      </Translations>
    </Symmetry>
    <SCEBasis isotropy="true" num_salc="1">
      <SALC index="1" num_basis="2" body="2" Lf="0">
        <basis multiplicity="1" atoms="1 2" ls="1 1" Lseq="" index="1">7.07106781186547462e-01</basis>
        <basis multiplicity="1" atoms="1 4" ls="1 1" Lseq="" index="2">7.07106781186547462e-01</basis>
      </SALC>
    </SCEBasis>
    <AngularMomentumCouplings num_couplings="1">
      <Coupling index="1" ls="1 1" Lseq="" Lf="0" tensor_shape="3 3" Mf_size="1">
        <Mf value="0" index="1">
          <coeff_tensor>5.77350269189625953e-01 0.00000000000000000e+00 0.00000000000000000e+00 0.00000000000000000e+00 5.77350269189625731e-01 0.00000000000000000e+00 0.00000000000000000e+00 0.00000000000000000e+00 5.77350269189625953e-01</coeff_tensor>
        </Mf>
      </Coupling>
    </AngularMomentumCouplings>
  </System>
  <JPhi unit="eV">
    <ReferenceEnergy>-3.00000000000000000e+00</ReferenceEnergy>
    <jphi salc_index="1">-8.16496580927726125e-03</jphi>
  </JPhi>
</Magesty>
