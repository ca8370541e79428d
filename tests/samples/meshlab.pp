<!DOCTYPE PickedPoints>
<PickedPoints>
 <point x="-0.25" y="2" z="0.5" active="1" name="crown"/>
 <point x="1.25" y="2" z="0" active="1" name="right hand"/>
 <point x="0" y="0" z="0" active="0" name="navel"/>
 <point x="-0.25" y="0" z="0" active="1" name="heel"/>
</PickedPoints>
