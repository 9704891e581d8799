Necesito comprar sellos el domingo.
Quisiera una habitación para una noche.
Por favor, despiérteme a las tres y media el martes.
Quisiera una habitación barata para una noche.
¿Podría arreglar la calefacción la semana que viene?
Mi marido tomará un bocadillo de queso con una botella de agua.
Por favor, despiérteme a las cinco y media el sábado.
Quiero alquilar un coche la semana que viene.
El próximo tren a París sale a las tres.
El último autobús a Londres sale a las dos en punto.
Dejé mis llaves en la universidad.
Estamos buscando la torre.
Llegaremos hoy a las nueve y media.
Nos vamos la semana que viene a las dos.
Quisiera una habitación para nueve días.
Dejé mi maleta en el hotel.
Quisiera una mesa para tres personas a las nueve.
Dejé mi cámara en el restaurante.
¿Está el ascensor cerca de la universidad?
El barco a París sale a las diez.
El último autobús a París sale a las ocho en punto.
El barco a Barcelona sale a las seis y media.
Quisiera diez billetes a Londres el domingo.
He reservado una habitación para tres adultos.
¿Cuánto cuesta una habitación barata para una noche?
El último autobús a Madrid sale a las tres.
¿Cuánto cuesta una habitación para siete noches?
Llegaremos esta tarde a mediodía.
Quisiera una mesa para dos adultos a las dos en punto.
¿Podría arreglar la calefacción el sábado?
¿Tienen una mesa para tres personas el viernes?
Estamos buscando la farmacia.
La luz de mi habitación no funciona.
¿Está la ciudad vieja cerca de la catedral?
Quisiera un poco de arroz y una copa de vino tinto.
Nos vamos el sábado a las tres en punto.
¿Cuánto cuesta una habitación barata para dos noches?
¿Podría arreglar la luz hoy?
¿Cuándo sale el próximo tren a Madrid?
Llegaremos mañana a las siete y media.
¿Hay un vuelo a París la semana que viene?
¿Tienen una mesa para cinco personas mañana?
Necesito comprar fruta fresca mañana.
¿A qué hora cierra la oficina de correos esta tarde?
¿Está la plaza mayor cerca de la universidad?
¿Dónde puedo comprar sellos?
Por favor, despiérteme a las cuatro y media el viernes.
Llegaremos mañana a las dos.
Quisiera un billete de primera clase a Londres la semana que viene.
Por favor, despiérteme a las dos y media mañana.
¿Podría arreglar la cerradura el miércoles?
Nos vamos el martes a las siete.
Nos vamos el miércoles a las cinco y media.
Necesito dos billetes a Roma.
Nos vamos el sábado a las tres.
Por favor, despiérteme a las nueve hoy.
Llegaremos el miércoles a las nueve y media.
¿Podría arreglar la ducha el miércoles?
Quisiera una mesa para seis personas a las nueve en punto.
¿Hay un vuelo a Nueva York hoy?
Necesito un billete de primera clase a Roma.
¿Tienen una mesa para una persona esta noche?
Dejé mis llaves en el comedor.
¿Podría arreglar la calefacción esta noche?
La cerradura de mi habitación no funciona.
Quisiera un poco de pan y una taza de té.
El próximo tren a Lisboa sale a las seis.
Quisiera un billete de ida y vuelta a Lisboa el jueves.
Nos vamos hoy a las seis.
Quisiera una habitación barata para siete noches.
¿Está la farmacia cerca de la ciudad vieja?
Quisiera una mesa para una persona a las tres en punto.
Llegaremos el miércoles a las diez.
Quisiera un billete de primera clase a Londres el jueves.
¿Tienen una mesa para ocho adultos mañana?
¿Tienen una mesa para nueve personas hoy?
Llegaremos el domingo a las seis y media.
Quisiera una mesa para una persona a las diez en punto.
El próximo tren a Roma sale a mediodía.
Necesito diez billetes a Nueva York.
Quisiera un billete de ida y vuelta a París el viernes.
Quisiera una habitación barata para cuatro noches.
Quisiera una mesa para una persona a las ocho.
Queremos ver la estación el miércoles.
¿Podría arreglar la cerradura esta noche?
Necesito comprar un mapa la semana que viene.
He reservado una habitación doble para tres personas.
Necesito un billete de ida y vuelta a Lisboa.
Quisiera una ensalada verde y un café.
¿A qué hora abre el museo el viernes?
El último autobús a Lisboa sale a mediodía.
¿Cuándo sale el tren a Nueva York?
Queremos ver la ciudad vieja el martes.
Por favor, despiérteme a las diez en punto hoy.
Necesito un billete de primera clase a Madrid.
El próximo tren a Madrid sale a mediodía.
¿Podría arreglar la calefacción el lunes?
¿A qué hora abre la farmacia mañana?
Por favor, despiérteme a las ocho y media hoy.
¿Tienen una mesa para ocho adultos el jueves?
¿Está el hotel lejos de aquí?
Por favor, despiérteme a las ocho el lunes.
Quisiera un billete de ida y vuelta a Roma el martes.
Dejé mi pasaporte en la torre.
¿Cuánto cuesta una habitación doble para una noche?
¿A qué hora cierra el museo esta tarde?
Queremos ver la catedral el viernes.
Queremos ver la ciudad vieja el sábado.
¿Tienen una habitación con ducha?
Queremos ver la universidad el sábado.
He reservado una habitación grande para dos adultos.
Queremos ver la playa el lunes.
Nos vamos el viernes a las ocho y media.
¿A qué hora cierra el museo el martes?
¿Cuánto cuesta una habitación doble para tres días?
¿Podría arreglar la televisión esta tarde?
Nos vamos el sábado a las cuatro.
¿Está la farmacia cerca de la iglesia?
Necesito comprar un paraguas el domingo.
Nos quedamos ocho días.
Nos vamos el sábado a mediodía.
Quisiera una mesa para dos personas a las cinco y media.
¿Cuánto cuesta una habitación doble para dos días?
Quisiera una mesa para siete adultos a las ocho y media.
El primer vuelo a Barcelona sale a las siete en punto.
Dejé mi abrigo en el hotel.
Quisiera una mesa para cuatro adultos a las dos en punto.
¿Dónde está la estación?
Quisiera una mesa para una persona a las diez y media.
Dejé mis gafas en el ascensor.
Quisiera una mesa para siete personas a las tres y media.
¿A qué hora abre el museo mañana?
El primer vuelo a Lisboa sale a las dos y media.
¿Cómo llego a la universidad?
El tren a París sale a las seis.
Nos vamos esta tarde a las nueve.
Llegaremos la semana que viene a las diez y media.
¿Está el hotel cerca de la ciudad vieja?
Por favor, despiérteme a mediodía esta tarde.
El barco a París sale a las cinco.
¿A qué hora abre la farmacia el miércoles?
¿Está el aeropuerto lejos de aquí?
El próximo tren a Londres sale a mediodía.
¿A qué hora abre el restaurante el miércoles?
Quisiera un billete de ida y vuelta a París el domingo.
Por favor, despiérteme a las cinco en punto el martes.
El último autobús a Roma sale a las tres.
Nos vamos esta tarde a las cinco y media.
¿A qué hora abre la oficina de correos esta tarde?
¿Podría arreglar la ducha el viernes?
Quisiera un billete a Madrid el lunes.
Quisiera una ensalada verde y una copa de vino tinto.
¿Está el baño cerca de la catedral?
He reservado una habitación grande para seis personas.
¿Podría llamar un taxi a las diez en punto?
¿Dónde puedo comprar pilas?
¿A qué hora abre el mercado esta noche?
¿Dónde está el museo?
¿Está el mercado cerca de la catedral?
Necesito comprar un paraguas el martes.
El barco a Nueva York sale a las cuatro.
Hemos perdido el tren a Roma.
¿Dónde está el restaurante?
Llegaremos la semana que viene a las seis.
El próximo tren a Barcelona sale a las cinco.
¿Podría llamar un taxi a las nueve y media?
¿Cuánto cuesta una habitación para tres días?
¿Está la torre cerca de la iglesia?
¿A qué hora cierra el museo el viernes?
¿Tienen una mesa para nueve adultos el viernes?
El primer vuelo a París sale a las dos en punto.
Quisiera una mesa para dos adultos a las cuatro en punto.
Nos quedamos cuatro noches.
No encuentro mi pasaporte.
Llegaremos hoy a las dos.
Llegaremos el sábado a las siete.
Quisiera un billete de ida y vuelta a Londres mañana.
Nos vamos hoy a las ocho y media.
Por favor, despiérteme a las siete en punto el domingo.
¿Cuándo sale el primer vuelo a Roma?
Quisiera el pollo y un café.
Llegaremos esta tarde a las cinco y media.
Quisiera una mesa para seis personas a las cuatro en punto.
¿Para este autobús cerca de la estación?
Quisiera una habitación barata para siete días.
Necesito siete billetes a Barcelona.
Por favor, despiérteme a mediodía esta noche.
¿Está el aeropuerto cerca de la estación?
Quisiera seis billetes a Londres el domingo.
Quisiera una habitación tranquila para una semana.
¿Cuánto cuesta una habitación barata para dos días?
¿Cuándo sale el último autobús a Madrid?
¿A qué hora cierra el banco el viernes?
Por favor, despiérteme a las siete y media el sábado.
¿Para este autobús cerca de la plaza mayor?
Mi marido tomará la sopa con una taza de té.
Por favor, despiérteme a las tres en punto el sábado.
He reservado una habitación doble para dos personas.
¿Hay un vuelo a París el domingo?
¿Tienen una habitación individual con desayuno?
¿Está la torre cerca de la estación?
¿Hay un vuelo a Nueva York el miércoles?
Quisiera dos billetes a París el lunes.
¿Podría arreglar el teléfono el martes?
He reservado una habitación para seis personas.
He reservado una habitación tranquila para cuatro personas.
¿Podría arreglar el teléfono el miércoles?
Necesito comprar un paraguas esta tarde.
¿Hay un vuelo a París el miércoles?
No he pedido un poco de arroz.
¿Tienen una habitación individual con vistas al mar?
¿A qué hora abre el banco el domingo?
Por favor, despiérteme a las ocho esta noche.
Quisiera una mesa para cuatro personas a las seis en punto.
El barco a Barcelona sale a las cinco.
Necesitamos una habitación individual con vistas al mar.
¿A qué hora abre el restaurante el viernes?
¿Podría llamar un taxi a las cuatro?
¿Tienen una mesa para siete adultos la semana que viene?
Por favor, lléveme a la estación.
¿Hay un vuelo a Londres esta noche?
Queremos ver la playa el sábado.
¿Tienen una mesa para seis personas hoy?
Quisiera un billete de ida y vuelta a París la semana que viene.
Quisiera ocho billetes a Nueva York el jueves.
¿Podría arreglar la ducha el jueves?
¿Tienen una mesa para cinco personas hoy?
Nos vamos el martes a las siete y media.
Mi marido tomará un poco de arroz con una copa de vino blanco.
Estoy buscando el comedor.
He reservado una habitación tranquila para nueve adultos.
Queremos ver la iglesia el miércoles.
¿Tienen una mesa para ocho adultos el sábado?
Quisiera un billete de ida y vuelta a Lisboa el sábado.
Llegaremos esta noche a las diez y media.
Quisiera una mesa para seis adultos a las nueve en punto.
Necesitamos una habitación grande con balcón.
Nos quedamos cinco noches.
Quisiera un billete de ida y vuelta a Barcelona el lunes.
Queremos ver la ciudad vieja el jueves.
¿Está el comedor cerca de la catedral?
Queremos ver la ciudad vieja hoy.
Dejé mi pasaporte en el comedor.
Quisiera un billete de primera clase a Barcelona el lunes.
Quisiera cinco billetes a Roma hoy.
Necesito comprar un mapa mañana.
Necesitamos una habitación doble con vistas al mar.
Queremos ver la iglesia esta noche.
Por favor, despiérteme a las nueve en punto el sábado.
Nos vamos el jueves a mediodía.
¿Puedo dejar mis gafas aquí?
Quisiera un billete a Barcelona esta noche.
Nos vamos mañana a las dos en punto.
¿Tienen una mesa para ocho personas mañana?
Nos vamos el domingo a las diez y media.
Llegaremos la semana que viene a mediodía.
¿Tienen una habitación con balcón?
¿Cuánto cuesta una habitación grande para una semana?
¿Está la farmacia lejos de aquí?
Queremos ver la playa esta tarde.
Quisiera cuatro billetes a Londres la semana que viene.
He reservado una habitación grande para cinco adultos.
Quisiera una habitación tranquila para cuatro noches.
Llegaremos mañana a las nueve.
¿Puedo dejar mi pasaporte aquí?
¿Cuánto cuesta una taza de té?
Dejé mis llaves en el banco.
¿Está el hotel cerca de la iglesia?
¿Tienen una habitación doble con ducha?
Nos vamos el miércoles a las diez en punto.
¿Está el ascensor cerca de la ciudad vieja?
El último autobús a Nueva York sale a las cuatro.
Por favor, despiérteme a las seis en punto esta tarde.
Llegaremos el domingo a mediodía.
¿A qué hora cierra la piscina esta tarde?
Quisiera un billete de ida y vuelta a Madrid hoy.
Mi marido tomará un poco de pan con una copa de vino blanco.
Alguien ha robado mi cámara.
Quisiera un billete de primera clase a Madrid esta tarde.
Quisiera una mesa para dos adultos a las tres en punto.
Quisiera una mesa para nueve adultos a mediodía.
Por favor, despiérteme a las cinco el domingo.
¿Podría traerme un helado, por favor?
¿A qué hora cierra la oficina de correos la semana que viene?
¿A qué hora abre el museo el sábado?
¿Cuándo sale el último autobús a Lisboa?
Por favor, despiérteme a las cinco y media mañana.
Quisiera una mesa para nueve personas a las tres en punto.
Mi marido tomará una ensalada verde con una botella de agua.
¿Cuándo sale el último autobús a Barcelona?
Quisiera una habitación tranquila para tres días.
Nos vamos el domingo a las siete.
Necesito comprar un mapa esta tarde.
Por favor, despiérteme a mediodía el jueves.
Quisiera una mesa para dos adultos a las ocho en punto.
Nos vamos mañana a las dos.
¿Podría arreglar la luz esta tarde?
¿Hay un vuelo a París hoy?
¿Cuándo sale el próximo tren a Lisboa?
Quisiera el pescado y una copa de vino blanco.
Quisiera un billete de ida y vuelta a Nueva York el martes.
¿Dónde está el hotel?
Quisiera una habitación doble para siete noches.
Mi marido tomará un poco de pan con una botella de agua.
Estamos buscando el baño.
¿Está la catedral cerca de la estación?
Queremos ver la torre el domingo.
Quisiera un billete de primera clase a Nueva York la semana que viene.
¿Podría traernos una copa de vino blanco, por favor?
¿A qué hora abre el mercado el lunes?
El último autobús a Nueva York sale a mediodía.
Mi marido tomará el pescado con una cerveza fría.
Quisiera un billete de primera clase a Madrid el domingo.
Quisiera un billete de ida y vuelta a Lisboa la semana que viene.
Quisiera una mesa para una persona a las cuatro en punto.
Por favor, despiérteme a las tres en punto la semana que viene.
Por favor, despiérteme a las siete mañana.
Mi marido tomará un poco de arroz con un zumo de naranja.
Estoy buscando la farmacia.
Necesito comprar un mapa el sábado.
¿Tienen una mesa para diez personas el viernes?
¿Tienen una mesa para cinco personas el jueves?
Nos quedamos una semana.
Quisiera un billete de ida y vuelta a París el martes.
¿Tienen una habitación grande con dos camas?
Por favor, lléveme a la iglesia.
Mi mujer tomará el pollo.
¿Tienen una mesa para ocho adultos hoy?
El próximo tren a Madrid sale a las cuatro en punto.
¿Tienen una habitación tranquila con vistas al mar?
Quisiera un helado y una botella de agua.
Por favor, despiérteme a las dos esta tarde.
¿A qué hora cierra la piscina el viernes?
¿Cuánto cuesta una habitación tranquila para ocho noches?
Quisiera un billete de ida y vuelta a Roma el miércoles.
El tren a París sale a mediodía.
¿Está el aeropuerto cerca de la ciudad vieja?
¿A qué hora cierra el museo el miércoles?
Por favor, despiérteme a las diez en punto el sábado.
Alguien ha robado mi pasaporte.
Estamos buscando la estación.
He perdido mi abrigo.
¿Hay un vuelo a Lisboa esta noche?
Quisiera una mesa para dos adultos a las nueve en punto.
¿Hay un vuelo a Roma hoy?
Necesito un billete a Madrid.
¿Cuándo sale el tren a Madrid?
Queremos ver la torre el miércoles.
¿A qué hora abre el banco el martes?
¿Dónde está la plaza mayor?
Quisiera un billete de primera clase a Madrid hoy.
Necesito diez billetes a Roma.
¿A qué hora cierra la farmacia mañana?
Mi marido tomará un poco de pan con una taza de té.
Quisiera una habitación grande para tres días.
Mi marido tomará una ensalada verde con una copa de vino tinto.
Llegaremos el lunes a las siete.
Por favor, despiérteme a las cinco y media el martes.
Quisiera un billete de primera clase a Londres el miércoles.
¿A qué hora cierra la farmacia hoy?
Quisiera una habitación grande para una noche.
Mi marido tomará un helado con una copa de vino tinto.
Quisiera una habitación grande para nueve noches.
¿A qué hora cierra el banco el miércoles?
Queremos ver la iglesia el lunes.
¿A qué hora cierra la oficina de correos el viernes?
Necesito comprar sellos el lunes.
Necesito comprar un periódico hoy.
¿Tienen una mesa para ocho adultos el miércoles?
¿Para este autobús cerca de la catedral?
Quisiera una habitación barata para una semana.
Quisiera una mesa para siete adultos a las seis.
Queremos ver la catedral la semana que viene.
Queremos ver la plaza mayor el viernes.
¿Puedo dejar mi maleta aquí?
Nos vamos esta tarde a las dos.
Llegaremos esta tarde a las ocho y media.
Llegaremos mañana a las dos en punto.
¿Hay un vuelo a Madrid el viernes?
Nos vamos esta tarde a las nueve y media.
Necesito cinco billetes a Roma.
Mi marido tomará un poco de arroz con una taza de té.
Alguien ha robado mi abrigo.
Dejé mi cartera en la torre.
Hemos perdido el barco a Madrid.
¿A qué hora abre el mercado esta tarde?
¿A qué hora cierra el mercado la semana que viene?
Queremos ver la ciudad vieja esta noche.
Mi mujer tomará un poco de pan.
Necesito comprar pilas el lunes.
Nos quedamos una noche.
¿Cuándo sale el próximo tren a Nueva York?
Quisiera una mesa para una persona a las tres y media.
Quisiera una mesa para cinco personas a las seis en punto.
¿Podría arreglar el teléfono la semana que viene?
¿Hay un vuelo a París el sábado?
Hemos perdido el tren a Lisboa.
¿Tienen una mesa para cuatro personas el sábado?
Quisiera un billete a Madrid hoy.
Quisiera un billete de ida y vuelta a Madrid el martes.
Llegaremos el sábado a las tres y media.
¿Cuánto cuesta una habitación individual para cinco noches?
He reservado una habitación para cuatro adultos.
Quisiera un helado y una copa de vino blanco.
¿A qué hora abre el restaurante esta noche?
Quiero alquilar un coche el jueves.
Quisiera una habitación individual para una noche.
¿Está la playa cerca de la iglesia?
Quisiera una mesa para dos personas a las nueve.
Queremos ver la plaza mayor el jueves.
He reservado una habitación tranquila para tres adultos.
Queremos ver la ciudad vieja mañana.
Nos vamos esta tarde a mediodía.
¿A qué hora abre la farmacia esta noche?
Quisiera una mesa para cinco adultos a mediodía.
He reservado una habitación individual para ocho adultos.
Llegaremos mañana a las dos y media.
Necesito comprar sellos la semana que viene.
¿Tienen una mesa para cinco adultos el jueves?
El tren a Madrid sale a las cuatro y media.
Llegaremos el martes a mediodía.
¿Está la torre cerca de la catedral?
Nos vamos la semana que viene a las seis.
¿Cuánto cuesta una habitación grande para ocho noches?
¿A qué hora cierra la piscina el sábado?
Dejé mi cartera en el hotel.
Dejé mi cartera en el hospital.
¿Hay un vuelo a Nueva York el martes?
¿Podría arreglar el teléfono esta tarde?
Dejé mi cámara en la oficina de correos.
Queremos ver la plaza mayor esta tarde.
Llegaremos el viernes a las tres y media.
Necesito ocho billetes a Madrid.
Dejé mi abrigo en la oficina de correos.
Quisiera un billete de ida y vuelta a Barcelona el miércoles.
Dejé mi cartera en el banco.
Quisiera una mesa para cinco personas a las tres.
¿Hay un vuelo a París esta noche?
Quisiera un billete de primera clase a París la semana que viene.
Quisiera una mesa para ocho adultos a las nueve.
¿A qué hora abre el banco esta noche?
¿A qué hora cierra la piscina el martes?
Quisiera una mesa para dos adultos a las tres.
Nos vamos el jueves a las dos.
Dejé mi maleta en la plaza mayor.
Quisiera una habitación grande para cuatro días.
Quisiera nueve billetes a Roma el domingo.
El último autobús a Londres sale a las ocho.
¿A qué hora cierra el restaurante el miércoles?
Por favor, despiérteme a las siete en punto el miércoles.
Por favor, despiérteme a las tres en punto el domingo.
Quisiera un billete de primera clase a Roma el viernes.
El primer vuelo a Nueva York sale a las cinco en punto.
¿Hay un vuelo a Madrid esta noche?
Quisiera una habitación individual para siete días.
¿Tienen una habitación doble con aire acondicionado?
Nos vamos el lunes a las tres y media.
Quisiera un billete a Nueva York esta noche.
Estoy buscando la universidad.
Nos vamos el lunes a las cuatro en punto.
Queremos ver la catedral el lunes.
El primer vuelo a Londres sale a las cuatro y media.
El tren a Madrid sale a las nueve y media.
Quisiera una habitación para tres noches.
Mi marido tomará el pescado con una copa de vino blanco.
Por favor, despiérteme a las tres en punto el viernes.
Quisiera ocho billetes a Nueva York el domingo.
Dejé mi abrigo en el ascensor.
¿A qué hora cierra la piscina mañana?
¿Cuándo sale el barco a Londres?
Quisiera un billete de ida y vuelta a París el jueves.
Queremos ver la ciudad vieja la semana que viene.
¿Para este autobús cerca de la torre?
¿Cuánto cuesta una habitación para ocho noches?
El barco a Roma sale a las ocho.
Por favor, despiérteme a las cuatro en punto esta noche.
¿A qué hora cierra el banco el sábado?
Quisiera un billete de ida y vuelta a Londres el domingo.
Dejé mi abrigo en el comedor.
Quisiera una habitación para una semana.
Necesito tres billetes a Lisboa.
¿Hay un vuelo a Barcelona el sábado?
Por favor, despiérteme a las seis y media la semana que viene.
Llegaremos mañana a las seis.
Necesitamos una habitación barata con dos camas.
Llegaremos mañana a las tres y media.
¿A qué hora cierra el mercado esta tarde?
Por favor, despiérteme a las seis el viernes.
El barco a Lisboa sale a las cuatro en punto.
Dejé mi cartera en la universidad.
¿A qué hora abre el museo el martes?
Nos vamos la semana que viene a las dos en punto.
¿A qué hora cierra la piscina el lunes?
¿Podría traernos una taza de té, por favor?
¿A qué hora cierra el restaurante la semana que viene?
Quisiera dos billetes a Lisboa el jueves.
Quisiera un billete a Roma el miércoles.
Nos vamos la semana que viene a las ocho en punto.
¿Tienen una mesa para cinco personas el domingo?
El barco a Londres sale a las cuatro.
Dejé mi cartera en el museo.
Quisiera un billete de ida y vuelta a Barcelona la semana que viene.
¿A qué hora cierra el mercado el jueves?
¿A qué hora cierra el mercado el miércoles?
El último autobús a Madrid sale a las seis en punto.
¿Está el banco cerca de la torre?
Necesitamos una habitación doble con desayuno.
¿Tienen una habitación doble con desayuno?
¿Podría traerme un poco de pan, por favor?
¿A qué hora abre el museo esta noche?
Quisiera un billete de primera clase a Barcelona esta noche.
Hemos perdido el primer vuelo a Lisboa.
Queremos ver la universidad la semana que viene.
Queremos ver la plaza mayor el miércoles.
¿Tienen una habitación doble con balcón?
Quisiera un billete a Barcelona el martes.
El tren a Roma sale a las ocho y media.
Necesito dos billetes a Madrid.
El tren a Lisboa sale a las cinco.
Estamos buscando el comedor.
Por favor, lléveme a la ciudad vieja.
El último autobús a Lisboa sale a las cuatro y media.
Quisiera un billete a Madrid el sábado.
No encuentro mis llaves.
Hemos perdido el barco a Nueva York.
Necesitamos una habitación grande con vistas al mar.
¿Está el ascensor cerca de la plaza mayor?
He reservado una habitación individual para dos personas.
Necesito comprar un mapa el lunes.
Necesito comprar un periódico el miércoles.
Mi marido tomará el pollo con una copa de vino tinto.
He reservado una habitación doble para cinco adultos.
El tren a Lisboa sale a las seis y media.
¿Podría arreglar la luz el jueves?
¿Está el hospital cerca de la ciudad vieja?
He reservado una habitación barata para cinco personas.
¿A qué hora cierra la piscina el miércoles?
¿A qué hora abre la oficina de correos esta noche?
¿Tienen una mesa para siete adultos esta noche?
Quisiera una habitación grande para diez noches.
Por favor, despiérteme a las cuatro y media el domingo.
Queremos ver la iglesia el martes.
¿A qué hora abre la oficina de correos el martes?
¿Está el hotel cerca de la catedral?
Llegaremos el viernes a las cuatro y media.
El próximo tren a Lisboa sale a mediodía.
¿Podría arreglar la calefacción hoy?
Mi mujer tomará un poco de arroz.
He reservado una habitación barata para una persona.
El próximo tren a Lisboa sale a las siete.
¿Está el banco cerca de la ciudad vieja?
¿Cuándo sale el barco a Barcelona?
¿Hay un vuelo a París el jueves?
¿Hay un vuelo a Lisboa el martes?
El primer vuelo a Barcelona sale a las cinco y media.
El último autobús a Barcelona sale a las ocho.
¿Hay un vuelo a Madrid el jueves?
Quisiera la sopa y una cerveza fría.
¿Hay un vuelo a Barcelona esta noche?
Quisiera una habitación doble para ocho días.
El barco a Barcelona sale a las ocho en punto.
He perdido mis llaves.
Llegaremos el martes a las tres en punto.
¿Hay un vuelo a Londres el lunes?
El barco a Nueva York sale a las dos.
¿Tienen una mesa para siete adultos el sábado?
Nos vamos el jueves a las ocho en punto.
¿A qué hora cierra el museo la semana que viene?
¿Hay un vuelo a Nueva York esta noche?
¿Tienen una mesa para cuatro personas el lunes?
¿Cuánto cuesta una habitación para seis días?
Necesitamos una habitación tranquila con vistas al mar.
Quisiera una mesa para siete personas a mediodía.
Llegaremos esta tarde a las seis en punto.
Queremos ver la playa esta noche.
No he pedido un bocadillo de queso.
Quisiera un billete de ida y vuelta a Lisboa mañana.
¿Cuánto cuesta una habitación para cinco noches?
¿Para este autobús cerca de la iglesia?
He reservado una habitación tranquila para diez adultos.
Queremos ver la torre el sábado.
Quisiera un billete de ida y vuelta a Barcelona el martes.
Quisiera un billete a Madrid el jueves.
¿Dónde está la ciudad vieja?
¿A qué hora cierra el banco esta noche?
Queremos ver la universidad el viernes.
El primer vuelo a París sale a las tres.
Quisiera una habitación barata para dos días.
Llegaremos la semana que viene a las siete y media.
Quisiera un bocadillo de queso y una botella de agua.
Estamos buscando la iglesia.
Hemos perdido el primer vuelo a Barcelona.
¿Tienen una mesa para cinco personas el sábado?
Dejé mis llaves en la piscina.
Queremos ver la estación hoy.
He perdido mis gafas.
¿Cuándo sale el próximo tren a Barcelona?
Mi marido tomará la sopa con un zumo de naranja.
¿Cuánto cuesta una habitación barata para tres noches?
Por favor, despiérteme a las ocho en punto el martes.
¿Cuándo sale el último autobús a París?
Quisiera nueve billetes a Barcelona el martes.
¿Tienen una mesa para diez adultos mañana?
Por favor, despiérteme a las seis y media el lunes.
Necesito comprar un periódico el sábado.
El barco a Madrid sale a las siete en punto.
¿Podría llamar un taxi a las nueve en punto?
El último autobús a Madrid sale a mediodía.
Llegaremos el martes a las seis y media.
Dejé mi maleta en el baño.
Por favor, despiérteme a las tres y media la semana que viene.
Por favor, despiérteme a las siete y media hoy.
¿Hay un vuelo a Barcelona hoy?
¿Hay un vuelo a París esta tarde?
He reservado una habitación tranquila para siete personas.
El primer vuelo a Madrid sale a las seis en punto.
Quisiera una habitación individual para diez noches.
¿Podemos ir a pie a la iglesia?
¿A qué hora cierra el banco el martes?
Nos vamos el lunes a mediodía.
¿Tienen una mesa para seis adultos esta noche?
¿Cuándo sale el barco a Nueva York?
Estoy buscando la piscina.
El primer vuelo a Roma sale a las ocho y media.
Necesito un billete de primera clase a Nueva York.
El tren a Roma sale a las cuatro.
Nos vamos el domingo a las ocho.
Queremos ver la catedral el martes.
No he pedido el pescado.
Nos vamos el domingo a las diez en punto.
El próximo tren a Lisboa sale a las diez en punto.
Por favor, despiérteme a las dos y media el miércoles.
Llegaremos hoy a las ocho.
El próximo tren a Madrid sale a las dos.
Mi marido tomará un poco de pan con una copa de vino tinto.
El próximo tren a Madrid sale a las nueve en punto.
Por favor, despiérteme a las diez el sábado.
¿Tienen una mesa para una persona el jueves?
¿Podría arreglar la televisión mañana?
Quisiera una habitación grande para seis días.
Quisiera una mesa para ocho personas a las siete en punto.
Nos vamos el domingo a las dos en punto.
Quisiera una mesa para cinco adultos a las ocho y media.
Dejé mis gafas en el museo.
¿Hay un vuelo a Nueva York el sábado?
¿Podría traerme una ensalada verde, por favor?
Necesito comprar pilas esta tarde.
Llegaremos el jueves a las cuatro y media.
¿Cómo llego a la plaza mayor?
¿Tienen una mesa para una persona el lunes?
Por favor, despiérteme a las cinco en punto el sábado.
¿Cuándo sale el próximo tren a París?
¿Podría llamar un taxi a mediodía?
¿Podría llamar un taxi a las cinco?
El tren a Barcelona sale a las tres.
¿Tienen una habitación barata con desayuno?
He reservado una habitación barata para cinco adultos.
Quisiera una habitación doble para cuatro noches.
Mi marido tomará un poco de pan con un café.
¿Cuánto cuesta una habitación individual para cinco días?
Llegaremos el lunes a las cinco en punto.
Quisiera una habitación tranquila para dos noches.
Llegaremos esta tarde a las siete.
¿Hay un vuelo a Lisboa el lunes?
¿A qué hora abre la farmacia el sábado?
Quisiera la sopa y un café.
¿Tienen una mesa para una persona el martes?
¿Cuándo sale el tren a Barcelona?
Quisiera una habitación tranquila para nueve noches.
Llegaremos el sábado a las ocho en punto.
¿Cuánto cuesta una habitación tranquila para una semana?
Necesito un billete de primera clase a Lisboa.
Dejé mi cartera en la farmacia.
Estoy buscando la estación.
Por favor, despiérteme a las siete en punto el sábado.
Por favor, lléveme a la universidad.
Hemos perdido el tren a Nueva York.
Nos vamos mañana a mediodía.
¿Tienen una mesa para seis personas el domingo?
¿Hay un vuelo a Londres hoy?
No he pedido el pollo.
¿Tienen una mesa para cinco personas esta noche?
Necesito un billete de ida y vuelta a Londres.
¿Tienen una habitación grande con balcón?
¿Cuánto cuesta una habitación tranquila para tres noches?
Dejé mi cámara en el museo.
¿Está el ascensor cerca de la torre?
Nos quedamos seis días.
Por favor, despiérteme a las ocho en punto el viernes.
Nos vamos esta tarde a las tres en punto.
Mi marido tomará el pescado con una taza de té.
Necesito comprar un mapa el jueves.
¿Hay un vuelo a Barcelona la semana que viene?
¿Para este autobús cerca de la playa?
Quisiera una mesa para siete adultos a las cuatro y media.
¿Tienen una mesa para dos adultos el domingo?
¿Tienen una habitación barata con ducha?
Necesito seis billetes a Madrid.
¿Podría llamar un taxi a las dos en punto?
El primer vuelo a Barcelona sale a las siete y media.
Queremos ver la estación el lunes.
Necesito cuatro billetes a Madrid.
¿Está el comedor cerca de la ciudad vieja?
¿Está el aeropuerto cerca de la playa?
He reservado una habitación individual para diez adultos.
Quisiera una mesa para seis adultos a las siete y media.
¿Cuánto cuesta una habitación doble para siete noches?
¿Hay un vuelo a Roma esta noche?
¿Tienen una habitación grande con desayuno?
Queremos ver la catedral el jueves.
Llegaremos el jueves a las dos en punto.
El tren a París sale a las siete en punto.
Quisiera un billete de ida y vuelta a Nueva York el viernes.
Quisiera una mesa para cinco adultos a las dos y media.
¿Cuánto cuesta una copa de vino blanco?
Por favor, despiérteme a las cuatro esta noche.
Necesito cinco billetes a Lisboa.
Quisiera un billete de primera clase a Madrid la semana que viene.
¿Está la piscina cerca de la iglesia?
¿Dónde está el ascensor?
¿Dónde está la oficina de correos?
Queremos ver la ciudad vieja el lunes.
El primer vuelo a Barcelona sale a las seis y media.
¿Tienen una mesa para ocho personas el domingo?
¿Dónde puedo comprar un mapa?
Nos vamos la semana que viene a mediodía.
Nos quedamos cinco días.
He reservado una habitación individual para una persona.
Quisiera diez billetes a Roma el lunes.
Quisiera una habitación barata para tres días.
¿A qué hora cierra la farmacia la semana que viene?
Quisiera un billete a Roma el viernes.
Mi marido tomará un helado con una cerveza fría.
¿Cuándo sale el último autobús a Londres?
¿Tienen una mesa para tres adultos el martes?
¿Tienen una mesa para siete personas mañana?
Quisiera cuatro billetes a París el sábado.
¿Cuánto cuesta una habitación grande para cinco noches?
Por favor, despiérteme a las nueve en punto el lunes.
Quisiera la sopa y un zumo de naranja.
¿Hay un vuelo a Madrid la semana que viene?
He reservado una habitación grande para tres adultos.
Necesito diez billetes a Madrid.
Nos vamos el lunes a las nueve y media.
El barco a Barcelona sale a mediodía.
¿Podría arreglar la televisión el lunes?
¿Hay un vuelo a Barcelona el jueves?
¿Cuánto cuesta una habitación para una noche?
Mi marido tomará un poco de pan con un zumo de naranja.
El tren a París sale a las cinco.
¿Está la ciudad vieja lejos de aquí?
Necesitamos una habitación doble con dos camas.
¿Dónde está la playa?
Nos vamos esta noche a las seis y media.
Quisiera una mesa para seis personas a las ocho y media.
Nos vamos el domingo a las ocho en punto.
Queremos ver la ciudad vieja esta tarde.
Por favor, despiérteme a las cinco y media la semana que viene.
Por favor, despiérteme a las siete en punto la semana que viene.
Por favor, despiérteme a las nueve el lunes.
Llegaremos hoy a las nueve en punto.
Quisiera una habitación para nueve noches.
Queremos ver la torre el martes.
¿Tienen una mesa para diez personas esta noche?
Quisiera una mesa para siete personas a las cuatro en punto.
¿Tienen una habitación tranquila con aire acondicionado?
El tren a Nueva York sale a las ocho en punto.
Estoy buscando el mercado.
El barco a Lisboa sale a mediodía.
Estamos buscando el banco.
¿A qué hora abre el museo la semana que viene?
Dejé mi cámara en el aeropuerto.
Quisiera un poco de pan y una copa de vino blanco.
Nos vamos el lunes a las nueve en punto.
¿A qué hora abre la oficina de correos la semana que viene?
El barco a Londres sale a las siete y media.
Quisiera un bocadillo de queso y una cerveza fría.
Dejé mis gafas en el hospital.
¿Cuánto cuesta una habitación doble para una semana?
La calefacción de mi habitación no funciona.
Quisiera un billete a París esta noche.
Quisiera una mesa para una persona a las diez.
El tren a Lisboa sale a mediodía.
¿A qué hora cierra la piscina la semana que viene?
Mi marido tomará un bocadillo de queso con una copa de vino tinto.
Nos vamos esta noche a las nueve en punto.
¿A qué hora cierra el mercado el sábado?
Quisiera un billete de ida y vuelta a Londres el sábado.
¿Tienen una habitación con aire acondicionado?
¿A qué hora abre el restaurante el martes?
Quisiera nueve billetes a Lisboa esta tarde.
¿Está la estación cerca de la estación?
Hemos perdido el barco a Barcelona.
Por favor, despiérteme a las tres y media el lunes.
He reservado una habitación doble para nueve adultos.
¿Cuánto cuesta una habitación individual para seis noches?
¿A qué hora cierra la farmacia esta tarde?
Mi marido tomará el pollo con un zumo de naranja.
Quisiera un billete de primera clase a Nueva York el viernes.
Llegaremos el jueves a las cinco en punto.
Quisiera una habitación doble para cuatro días.
Dejé mi cámara en el hospital.
Necesito comprar pilas el jueves.
¿Tienen una mesa para nueve personas el domingo?
¿A qué hora cierra la farmacia el miércoles?
Mi marido tomará un poco de arroz con una cerveza fría.
¿Está el aeropuerto cerca de la torre?
¿Tienen una mesa para diez adultos el sábado?
Quiero alquilar un coche el miércoles.
Llegaremos el miércoles a las siete y media.
¿Cuánto cuesta una habitación para cuatro días?
Quisiera un billete de primera clase a Madrid mañana.
Llegaremos hoy a las siete y media.
¿Tienen una mesa para ocho personas el viernes?
Nos vamos el sábado a las cinco.
Estamos buscando la piscina.
¿A qué hora abre la piscina hoy?
Queremos ver la playa el miércoles.
¿Cuánto cuesta una habitación para nueve noches?
Quisiera seis billetes a Barcelona hoy.
Llegaremos el lunes a las seis en punto.
¿Cuánto cuesta una habitación barata para cuatro días?
¿A qué hora abre la piscina el martes?
¿Cuánto cuesta un café?
Estamos buscando el hotel.
¿A qué hora cierra el restaurante esta noche?
¿Podría llamar un taxi a las seis en punto?
¿Tienen una mesa para seis personas el miércoles?
¿Cuánto cuesta una habitación grande para ocho días?
¿Está la universidad cerca de la torre?
Por favor, despiérteme a las siete en punto esta tarde.
Quisiera una habitación individual para dos noches.
Necesito ocho billetes a París.
El barco a Roma sale a las tres y media.
He reservado una habitación tranquila para seis personas.
El tren a Nueva York sale a mediodía.
Quisiera una habitación doble para seis días.
¿Podría arreglar la luz el domingo?
Queremos ver la catedral el domingo.
¿Hay un vuelo a Madrid esta tarde?
Dejé mis llaves en el ascensor.
Necesito comprar un paraguas el lunes.
Llegaremos el jueves a las siete y media.
¿A qué hora abre la piscina el jueves?
Dejé mi abrigo en la iglesia.
He reservado una habitación para diez adultos.
¿A qué hora abre la piscina mañana?
El próximo tren a Nueva York sale a las cuatro y media.
Queremos ver la torre esta tarde.
Dejé mi cámara en el comedor.
Por favor, despiérteme a las cuatro el martes.
Nos vamos el domingo a mediodía.
¿Cuándo sale el tren a Roma?
Quisiera una mesa para nueve personas a las diez en punto.
Quisiera un billete a Madrid la semana que viene.
Necesito cuatro billetes a Barcelona.
Quisiera una mesa para siete personas a las diez.
Quisiera una mesa para dos personas a las siete y media.
¿Podría arreglar la cerradura el domingo?
Llegaremos el jueves a las ocho en punto.
¿A qué hora abre la farmacia el viernes?
Estamos buscando la ciudad vieja.
El primer vuelo a Lisboa sale a las seis y media.
Llegaremos el viernes a las nueve y media.
He reservado una habitación doble para seis adultos.
Necesitamos una habitación tranquila con dos camas.
El barco a Madrid sale a las ocho en punto.
Llegaremos el lunes a las nueve y media.
Nos quedamos dos días.
Nos vamos el viernes a las ocho en punto.
Quisiera una habitación para ocho días.
He reservado una habitación grande para una persona.
¿Tienen una mesa para cuatro adultos esta noche?
¿Hay un vuelo a Londres el jueves?
Quisiera un billete a Londres esta tarde.
¿Está el aeropuerto cerca de la plaza mayor?
¿Tienen una mesa para nueve personas esta tarde?
¿A qué hora abre el museo el jueves?
Quisiera una mesa para una persona a las nueve y media.
¿Está el hospital cerca de la playa?
Necesito un billete de ida y vuelta a Madrid.
Necesito comprar un mapa el viernes.
Nos vamos el viernes a las nueve en punto.
Llegaremos el viernes a las ocho y media.
Quisiera diez billetes a Barcelona el domingo.
He reservado una habitación individual para siete adultos.
¿Tienen una mesa para siete personas el martes?
¿A qué hora abre el museo el miércoles?
¿A qué hora abre la farmacia la semana que viene?
¿Podemos ir a pie a la plaza mayor?
Hemos perdido el tren a París.
Quisiera una ensalada verde y una cerveza fría.
¿Podría arreglar la calefacción el miércoles?
¿Podría traernos un café, por favor?
¿Tienen una mesa para una persona la semana que viene?
Por favor, despiérteme a las siete esta tarde.
Llegaremos la semana que viene a las cuatro en punto.
¿Tienen una habitación individual con dos camas?
Necesito nueve billetes a Londres.
Quisiera un helado y un zumo de naranja.
¿Dónde puedo comprar un periódico?
¿Podría traerme un poco de arroz, por favor?
He perdido mi cámara.
¿Tienen una mesa para siete personas hoy?
Quisiera un billete a Roma mañana.
He perdido mi maleta.
Quisiera el pescado y un zumo de naranja.
El tren a Nueva York sale a las ocho.
¿Dónde está la piscina?
Nos vamos el jueves a las cuatro en punto.
Estoy buscando el ascensor.
El primer vuelo a París sale a las diez en punto.
Necesitamos una habitación barata con aire acondicionado.
Quisiera una mesa para diez adultos a las siete.
Necesito un billete de ida y vuelta a París.
Quisiera el pollo y una copa de vino tinto.
Por favor, despiérteme a las ocho y media mañana.
Quisiera una habitación para seis días.
Nos vamos el miércoles a las tres en punto.
¿Podría traerme el pescado, por favor?
Queremos ver la catedral esta tarde.
El próximo tren a Londres sale a las seis y media.
¿A qué hora abre el restaurante mañana?
¿Está la plaza mayor lejos de aquí?
Nos vamos el jueves a las diez en punto.
Quisiera un billete a Nueva York el domingo.
Quisiera una mesa para seis personas a las seis en punto.
Por favor, despiérteme a las seis y media el jueves.
¿Está el comedor cerca de la plaza mayor?
Queremos ver la playa hoy.
Necesito nueve billetes a París.
Necesitamos una habitación tranquila con ducha.
Nos vamos mañana a las nueve y media.
¿Está el hotel cerca de la estación?
Mi mujer tomará un bocadillo de queso.
Llegaremos el miércoles a las cuatro en punto.
Hemos perdido el barco a Roma.
Por favor, despiérteme a mediodía el viernes.
Queremos ver la torre el jueves.
Necesitamos una habitación con ducha.
Quisiera un billete a Lisboa el martes.
¿Hay un vuelo a Londres mañana?
Quisiera una habitación tranquila para cinco noches.
Mi marido tomará el pollo con una copa de vino blanco.
¿A qué hora abre la farmacia esta tarde?
El último autobús a Madrid sale a las siete.
¿Cuándo sale el primer vuelo a París?
Quisiera una mesa para diez adultos a las tres.
Llegaremos el sábado a las diez.
¿Está la piscina cerca de la playa?
¿Tienen una habitación grande con vistas al mar?
Dejé mi maleta en el hospital.
¿Podría arreglar la luz el sábado?
Necesito comprar un paraguas esta noche.
¿Tienen una mesa para cuatro personas mañana?
Quisiera cinco billetes a Madrid el sábado.
¿A qué hora abre la oficina de correos el viernes?
¿Podría traernos una cerveza fría, por favor?
¿Hay un vuelo a Londres la semana que viene?
¿Está la iglesia cerca de la estación?
Quisiera una habitación barata para dos noches.
Dejé mi abrigo en el hospital.
¿Podría arreglar la ducha esta tarde?
Mi marido tomará el pollo con un café.
Dejé mi cartera en el baño.
Quisiera una habitación individual para seis noches.
¿A qué hora abre el restaurante la semana que viene?
¿Está el baño cerca de la universidad?
Necesito comprar un mapa el martes.
Quisiera una habitación barata para cinco noches.
Quisiera una mesa para tres personas a las nueve en punto.
He reservado una habitación barata para nueve adultos.
Dejé mi cámara en el baño.
¿Hay un vuelo a París el martes?
¿Está la ciudad vieja cerca de la iglesia?
Quisiera una mesa para seis personas a las seis y media.
Llegaremos hoy a las cuatro.
Llegaremos el jueves a las diez en punto.
Necesitamos una habitación individual con ducha.
¿Dónde está la universidad?
Necesitamos una habitación individual con desayuno.
Quisiera una ensalada verde y una taza de té.
Dejé mi maleta en la torre.
Quisiera siete billetes a París el domingo.
Quisiera un helado y una copa de vino tinto.
¿Podría arreglar la televisión el jueves?
¿Está el hotel cerca de la plaza mayor?
¿A qué hora abre el mercado el miércoles?
¿Dónde está la catedral?
Quisiera una mesa para cinco adultos a las dos.
Llegaremos el domingo a las tres y media.
Llegaremos esta noche a las siete y media.
Por favor, despiérteme a las ocho y media el sábado.
¿Podría arreglar la cerradura hoy?
¿Está la iglesia cerca de la torre?
Mi marido tomará una ensalada verde con una cerveza fría.
¿Hay un vuelo a Nueva York el jueves?
He reservado una habitación doble para siete adultos.
¿A qué hora cierra el mercado el domingo?
Necesito comprar sellos el viernes.
Necesito nueve billetes a Madrid.
He reservado una habitación para dos personas.
Hemos perdido el primer vuelo a Madrid.
Nos vamos el miércoles a las cinco en punto.
Por favor, despiérteme a las dos en punto el sábado.
¿A qué hora abre la farmacia el domingo?
Necesitamos una habitación doble con balcón.
Dejé mi maleta en el aeropuerto.
¿Hay un vuelo a Lisboa el viernes?
¿Cuánto cuesta una habitación grande para cinco días?
Por favor, despiérteme a las tres y media mañana.
El próximo tren a París sale a mediodía.
Quisiera la sopa y una copa de vino tinto.
¿Está la iglesia cerca de la catedral?
¿Cuánto cuesta una habitación grande para siete noches?
Queremos ver la playa el martes.
Quisiera un billete de primera clase a Madrid esta noche.
Quisiera una mesa para diez personas a las nueve y media.
Llegaremos el martes a las cuatro y media.
¿Tienen una mesa para ocho adultos el viernes?
¿Está el ascensor cerca de la catedral?
¿Podría llamar un taxi a las tres?
Llegaremos esta tarde a las ocho en punto.
El último autobús a París sale a las cuatro y media.
Por favor, despiérteme a las nueve y media el jueves.
Llegaremos el jueves a las dos y media.
Quisiera un billete de ida y vuelta a París el sábado.
¿Podría arreglar el teléfono el jueves?
¿Podría traernos una copa de vino tinto, por favor?
¿Tienen una mesa para tres adultos el sábado?
He reservado una habitación para ocho personas.
Quisiera un billete a Londres el domingo.
¿A qué hora cierra el restaurante el jueves?
Necesito tres billetes a Nueva York.
¿Cuándo sale el barco a Roma?
Necesito comprar sellos el martes.
¿A qué hora cierra la farmacia el sábado?
Llegaremos el domingo a las ocho.
Nos vamos el miércoles a las tres y media.
Necesito comprar un periódico el jueves.
Quisiera un billete a Barcelona el sábado.
Necesito comprar un periódico el domingo.
Quisiera una mesa para una persona a las cinco en punto.
¿Tienen una habitación barata con balcón?
Dejé mi cámara en el ascensor.
¿Está la universidad cerca de la plaza mayor?
Queremos ver la universidad hoy.
¿Podría llamar un taxi a las siete?
¿Está la catedral lejos de aquí?
El tren a Barcelona sale a mediodía.
Nos vamos esta noche a las dos.
Nos vamos el jueves a las siete.
¿A qué hora abre la oficina de correos el jueves?
¿Cuándo sale el último autobús a Roma?
Quisiera un billete de primera clase a Nueva York el jueves.
He reservado una habitación individual para seis personas.
¿Tienen una mesa para tres personas mañana?
El barco a Lisboa sale a las cuatro.
Quisiera un poco de pan y una copa de vino tinto.
Quisiera una ensalada verde y un zumo de naranja.
¿Está el baño lejos de aquí?
¿Podría llamar un taxi a las siete en punto?
¿Está el ascensor cerca de la estación?
Alguien ha robado mi maleta.
¿Tienen una mesa para seis personas esta noche?
El próximo tren a Lisboa sale a las dos en punto.
Quisiera un billete a Roma esta noche.
¿Dónde está el banco?
El primer vuelo a Londres sale a mediodía.
He reservado una habitación grande para nueve adultos.
Estoy buscando la catedral.
Llegaremos hoy a las seis.
El tren a Roma sale a las tres y media.
Nos vamos esta noche a las cinco en punto.
¿Tienen una mesa para tres adultos el viernes?
¿A qué hora abre el mercado el viernes?
Estamos buscando la plaza mayor.
Nos vamos el domingo a las seis.
Quisiera una mesa para nueve personas a las seis en punto.
He reservado una habitación grande para diez adultos.
¿A qué hora cierra el museo el jueves?
Necesito diez billetes a Londres.
¿Cuándo sale el primer vuelo a Lisboa?
He reservado una habitación doble para seis personas.
¿Hay un vuelo a Londres el miércoles?
¿Tienen una habitación tranquila con dos camas?
¿Podría llamar un taxi a las diez y media?
Llegaremos el lunes a las cuatro en punto.
¿A qué hora abre el museo el domingo?
Llegaremos el martes a las cuatro en punto.
¿Podría llamar un taxi a las cuatro y media?
Quisiera un poco de pan y un café.
¿Podría arreglar la ducha mañana?
¿Podría arreglar la calefacción esta tarde?
Quisiera una mesa para ocho personas a las dos en punto.
Quisiera un billete de ida y vuelta a Barcelona esta noche.
Quisiera una mesa para diez personas a mediodía.
Llegaremos esta noche a las diez en punto.
Estamos buscando la playa.
Quisiera ocho billetes a Roma mañana.
He reservado una habitación doble para diez personas.
¿Cuánto cuesta una habitación grande para siete días?
¿Está la iglesia lejos de aquí?
Llegaremos esta tarde a las ocho.
Necesito comprar sellos mañana.
El barco a Barcelona sale a las siete en punto.
He reservado una habitación barata para diez personas.
Quisiera un billete de primera clase a Roma el sábado.
¿Podría traernos un zumo de naranja, por favor?
¿Tienen una habitación barata con vistas al mar?
¿A qué hora abre la piscina la semana que viene?
¿A qué hora cierra la farmacia el martes?
Llegaremos el sábado a las seis y media.
Nos quedamos tres días.
Por favor, despiérteme a mediodía el lunes.
¿Cuánto cuesta una habitación barata para seis noches?
La ducha de mi habitación no funciona.
El primer vuelo a Lisboa sale a las seis en punto.
No encuentro mis gafas.
Quisiera una mesa para una persona a las ocho en punto.
Mi marido tomará un bocadillo de queso con una taza de té.
¿Podría llamar un taxi a las ocho en punto?
Nos vamos el domingo a las cinco en punto.
El próximo tren a Barcelona sale a mediodía.
¿Dónde está el mercado?
¿A qué hora abre el banco hoy?
Nos vamos esta noche a mediodía.
¿Puedo dejar mi cartera aquí?
¿Podría llamar un taxi a las cinco en punto?
¿Podría arreglar la cerradura el jueves?
¿A qué hora cierra el museo el domingo?
Llegaremos la semana que viene a las diez en punto.
¿Hay un vuelo a Madrid el martes?
Llegaremos mañana a las cinco.
Nos quedamos diez noches.
Quisiera seis billetes a Barcelona el martes.
Quisiera una mesa para tres personas a las dos.
¿Podría arreglar la cerradura la semana que viene?
Necesitamos una habitación con aire acondicionado.
¿Cómo llego a la iglesia?
Quisiera una mesa para dos personas a las tres.
¿Está el baño cerca de la estación?
¿Tienen una habitación con desayuno?
Por favor, despiérteme a las tres y media el jueves.
El primer vuelo a Barcelona sale a mediodía.
Quiero alquilar un coche esta tarde.
Nos vamos esta noche a las diez.
He reservado una habitación grande para cuatro personas.
Quisiera un billete de ida y vuelta a París el miércoles.
¿A qué hora cierra el mercado el viernes?
¿Tienen una mesa para una persona mañana?
El último autobús a Lisboa sale a las cinco y media.
Por favor, despiérteme a las cinco el martes.
Necesito comprar fruta fresca el jueves.
Quisiera una mesa para siete adultos a mediodía.
Quisiera una ensalada verde y una botella de agua.
¿Está la piscina lejos de aquí?
Por favor, despiérteme a las diez el martes.
Queremos ver la iglesia el viernes.
Quisiera una mesa para diez adultos a mediodía.
Quisiera una mesa para cuatro adultos a las seis en punto.
¿Podría arreglar la cerradura el martes?
¿A qué hora abre la oficina de correos el lunes?
Estoy buscando la torre.
¿Está el ascensor cerca de la iglesia?
Llegaremos esta tarde a las cuatro.
He reservado una habitación para seis adultos.
¿Hay un vuelo a Lisboa el jueves?
¿Hay un vuelo a Madrid el lunes?
Quisiera un billete a París el viernes.
¿Cuánto cuesta una habitación barata para nueve días?
Quisiera un billete de primera clase a Nueva York esta noche.
Quisiera ocho billetes a Lisboa el miércoles.
Quisiera un billete de ida y vuelta a Lisboa el martes.
Quisiera un billete de primera clase a Lisboa la semana que viene.
He reservado una habitación individual para diez personas.
Llegaremos el miércoles a las dos en punto.
¿Cuánto cuesta una copa de vino tinto?
Hemos perdido el barco a París.
Quisiera una mesa para seis adultos a las cuatro.
Quiero alquilar un coche el viernes.
Por favor, despiérteme a las tres el jueves.
¿Venden fruta fresca?
¿Cuánto cuesta una habitación doble para nueve días?
Queremos ver la iglesia esta tarde.
Necesito comprar pilas hoy.
Llegaremos el miércoles a mediodía.
Quisiera una mesa para una persona a las tres.
Quisiera el pollo y una copa de vino blanco.
Llegaremos esta noche a las tres en punto.
¿Está el aeropuerto cerca de la iglesia?
Estamos buscando el museo.
El próximo tren a Barcelona sale a las siete en punto.
El primer vuelo a Madrid sale a las nueve y media.
Quisiera el pollo y una botella de agua.
Quisiera un billete de ida y vuelta a Londres el viernes.
Quisiera una mesa para nueve adultos a las dos.
El barco a París sale a mediodía.
El próximo tren a Londres sale a las ocho en punto.
¿Hay un vuelo a Barcelona el lunes?
Dejé mi pasaporte en el hospital.
¿Cuándo sale el barco a París?
El primer vuelo a Nueva York sale a las ocho.
Quisiera una habitación individual para nueve noches.
Mi marido tomará un helado con una botella de agua.
Quisiera una habitación grande para siete días.
Nos vamos esta noche a las tres y media.
Necesito comprar un periódico esta tarde.
Quisiera un helado y una cerveza fría.
Quisiera una mesa para cinco personas a mediodía.
Nos vamos el jueves a las dos y media.
Quisiera una mesa para siete personas a las ocho y media.
Queremos ver la catedral el sábado.
Llegaremos el lunes a las nueve en punto.
Nos quedamos nueve noches.
Quisiera seis billetes a Madrid la semana que viene.
Queremos ver la estación el sábado.
¿Podría arreglar la ducha la semana que viene?
Quisiera un billete de ida y vuelta a Nueva York el sábado.
Necesito comprar fruta fresca esta noche.
Queremos ver la universidad el lunes.
¿Está la universidad lejos de aquí?
¿A qué hora abre el mercado el jueves?
¿Cuánto cuesta una habitación doble para cinco días?
Quisiera un billete de primera clase a Londres esta tarde.
Nos vamos el sábado a las diez.
He reservado una habitación doble para ocho personas.
Por favor, despiérteme a las tres el miércoles.
¿A qué hora cierra el banco el domingo?
¿Tienen una habitación barata con dos camas?
¿Está el hospital cerca de la universidad?
¿Tienen una mesa para ocho adultos la semana que viene?
¿Tienen una mesa para cuatro adultos mañana?
¿Hay un vuelo a Barcelona el viernes?
¿A qué hora cierra la piscina el domingo?
Quisiera el pescado y un café.
¿Hay un vuelo a Londres el domingo?
Quisiera una mesa para una persona a las dos y media.
¿Está la playa cerca de la catedral?
Hemos perdido el próximo tren a Nueva York.
Necesito comprar un periódico el viernes.
¿Tienen una habitación tranquila con balcón?
Mi marido tomará la sopa con una copa de vino blanco.
Mi marido tomará un bocadillo de queso con una copa de vino blanco.
Mi marido tomará un poco de arroz con una botella de agua.
El primer vuelo a Barcelona sale a las dos en punto.
Necesito comprar un periódico el martes.
El último autobús a Nueva York sale a las dos.
No he pedido la sopa.
¿A qué hora cierra la oficina de correos hoy?
¿A qué hora cierra el restaurante el viernes?
Llegaremos el viernes a mediodía.
¿A qué hora cierra la piscina el jueves?
Quisiera una habitación para seis noches.
Por favor, despiérteme a las nueve el jueves.
Mi marido tomará el pollo con una taza de té.
Por favor, despiérteme a las cuatro en punto el domingo.
Quisiera un billete a Londres mañana.
¿Está el banco cerca de la iglesia?
¿Tienen una mesa para cuatro personas la semana que viene?
¿Puedo dejar mi cámara aquí?
¿Cuándo sale el primer vuelo a Barcelona?
Quisiera un poco de arroz y una cerveza fría.
¿Hay un vuelo a París el lunes?
¿Hay un vuelo a Londres esta tarde?
¿Tienen una mesa para siete adultos el lunes?
¿Hay un vuelo a Roma el miércoles?
He reservado una habitación barata para diez adultos.
Por favor, despiérteme a las seis el miércoles.
¿Está el baño cerca de la ciudad vieja?
Dejé mis gafas en la piscina.
Necesito comprar pilas el sábado.
Quisiera la sopa y una taza de té.
Queremos ver la catedral esta noche.
Quisiera un billete a Londres el jueves.
¿Dónde está el baño?
¿A qué hora cierra la oficina de correos el martes?
Dejé mi maleta en el mercado.
El barco a Nueva York sale a mediodía.
¿Dónde está el hospital?
¿Está el ascensor lejos de aquí?
Mi marido tomará un bocadillo de queso con una cerveza fría.
¿Cuánto cuesta una habitación individual para una semana?
Quisiera seis billetes a Nueva York el viernes.
Quisiera un poco de arroz y un café.
¿Está el comedor cerca de la playa?
Quisiera una mesa para cinco adultos a las diez.
Necesitamos una habitación grande con ducha.
¿Hay un vuelo a Londres el viernes?
¿Está la torre lejos de aquí?
Quisiera una habitación tranquila para una noche.
Quisiera una mesa para una persona a las cuatro y media.
¿Podría arreglar la calefacción el domingo?
El barco a Nueva York sale a las cinco en punto.
Necesitamos una habitación barata con desayuno.
¿Podría arreglar la ducha el sábado?
¿A qué hora cierra el mercado el martes?
He reservado una habitación grande para siete personas.
Quisiera una mesa para una persona a las seis.
¿A qué hora abre la piscina el lunes?
Quisiera una habitación grande para seis noches.
Necesito comprar pilas esta noche.
Dejé mi abrigo en el aeropuerto.
Por favor, despiérteme a mediodía el sábado.
El primer vuelo a Nueva York sale a las diez y media.
Necesito comprar pilas el viernes.
Nos vamos mañana a las cuatro en punto.
Dejé mis gafas en el hotel.
El último autobús a Barcelona sale a las nueve.
Queremos ver la torre hoy.
Queremos ver la ciudad vieja el domingo.
¿Tienen una mesa para tres adultos el miércoles?
El tren a Londres sale a las siete en punto.
Nos vamos la semana que viene a las tres y media.
Estoy buscando el restaurante.
¿Hay un vuelo a Roma el lunes?
Llegaremos mañana a las siete en punto.
Por favor, despiérteme a las dos en punto el miércoles.
Por favor, despiérteme a las nueve y media hoy.
Necesito un billete de primera clase a París.
Llegaremos el domingo a las siete.
¿A qué hora cierra el restaurante el sábado?
Necesitamos una habitación doble con ducha.
¿A qué hora abre la piscina el viernes?
Necesito comprar sellos hoy.
Quisiera un billete de ida y vuelta a Nueva York esta tarde.
Quisiera una mesa para una persona a las cinco.
¿Podría arreglar la cerradura el lunes?
¿Cómo llego a la torre?
Nos vamos el viernes a mediodía.
Quisiera una mesa para diez adultos a las dos en punto.
Dejé mi cartera en la piscina.
¿Está el hospital cerca de la catedral?
Necesitamos una habitación individual con dos camas.
Llegaremos la semana que viene a las diez.
Llegaremos el sábado a las seis en punto.
Quisiera ocho billetes a Barcelona esta tarde.
Quisiera un bocadillo de queso y una copa de vino tinto.
Necesito seis billetes a Nueva York.
El primer vuelo a París sale a las cuatro.
He reservado una habitación individual para siete personas.
¿Cuánto cuesta una habitación barata para una semana?
Por favor, lléveme a la plaza mayor.
Por favor, despiérteme a las ocho y media la semana que viene.
He reservado una habitación barata para ocho personas.
Mi marido tomará el pescado con un zumo de naranja.
El próximo tren a Madrid sale a las siete y media.
El último autobús a Roma sale a las nueve en punto.
Queremos ver la estación la semana que viene.
¿Podría arreglar la televisión el viernes?
Necesito un billete a Barcelona.
Queremos ver la estación esta tarde.
He reservado una habitación grande para cinco personas.
¿Cuánto cuesta una habitación grande para seis noches?
¿Hay un vuelo a Barcelona el domingo?
Llegaremos el martes a las dos.
Hemos perdido el primer vuelo a París.
Quisiera una habitación barata para cinco días.
¿Cuánto cuesta una habitación para diez noches?
Llegaremos el martes a las ocho y media.
Nos quedamos siete noches.
¿Tienen una mesa para ocho personas la semana que viene?
He reservado una habitación barata para cuatro adultos.
Dejé mi cartera en el comedor.
¿Tienen una mesa para ocho personas el lunes?
Nos vamos esta tarde a las siete.
El barco a Londres sale a las diez en punto.
Necesito seis billetes a París.
Dejé mi abrigo en el baño.
Hemos perdido el último autobús a Lisboa.
Por favor, despiérteme a las ocho el martes.
Mi mujer tomará una ensalada verde.
¿Podría arreglar la luz mañana?
¿Cuánto cuesta una habitación grande para una noche?
¿Tienen una habitación individual con ducha?
Nos vamos el miércoles a las cuatro.
Hemos perdido el primer vuelo a Nueva York.
¿Cuándo sale el tren a Londres?
Dejé mi cartera en el ascensor.
El barco a París sale a las ocho en punto.
Queremos ver la playa la semana que viene.
El primer vuelo a Lisboa sale a las cuatro en punto.
Por favor, despiérteme a las dos y media el viernes.
¿Está la oficina de correos lejos de aquí?
Quisiera el pescado y una taza de té.
Quisiera una habitación barata para diez noches.
¿Está la catedral cerca de la torre?
¿Podría arreglar la televisión el sábado?
Quisiera seis billetes a Lisboa esta noche.
Nos vamos el jueves a las cinco en punto.
Queremos ver la iglesia el jueves.
He reservado una habitación grande para nueve personas.
Alguien ha robado mis gafas.
¿Tienen una mesa para cuatro adultos el martes?
Quisiera una mesa para siete personas a las dos y media.
Queremos ver la estación el domingo.
Quisiera un billete a Roma la semana que viene.
Quisiera una mesa para nueve adultos a las seis.
Dejé mis llaves en el hotel.
Quisiera una habitación para tres días.
Necesito diez billetes a Lisboa.
Por favor, despiérteme a las dos y media el lunes.
Nos quedamos diez días.
Llegaremos el lunes a las cinco.
Quisiera una mesa para cinco adultos a las dos en punto.
Mi marido tomará la sopa con una botella de agua.
Nos vamos el jueves a las diez.
Quiero alquilar un coche mañana.
Quisiera una mesa para una persona a las seis y media.
Quisiera un poco de pan y una cerveza fría.
¿A qué hora cierra la farmacia esta noche?
Necesito un billete de primera clase a Londres.
¿Podría traernos una botella de agua, por favor?
Quisiera dos billetes a Londres el sábado.
Estoy buscando la oficina de correos.
He reservado una habitación para cuatro personas.
Quisiera la sopa y una copa de vino blanco.
Alguien ha robado mi cartera.
¿Tienen una mesa para nueve adultos mañana?
¿Podría llamar un taxi a las cinco y media?
¿Cuánto cuesta una habitación barata para diez noches?
El primer vuelo a Roma sale a las dos y media.
¿Podemos ir a pie a la playa?
Llegaremos hoy a las ocho en punto.
¿Tienen una habitación con vistas al mar?
Mi marido tomará un helado con una taza de té.
Por favor, despiérteme a las tres en punto esta noche.
¿A qué hora cierra el restaurante hoy?
Quisiera un poco de arroz y un zumo de naranja.
Queremos ver la plaza mayor hoy.
¿Está la estación cerca de la torre?
Quisiera una habitación grande para nueve días.
¿Tienen una mesa para tres adultos el lunes?
Quisiera diez billetes a París el miércoles.
Queremos ver la universidad el domingo.
El primer vuelo a Londres sale a las diez en punto.
El último autobús a Londres sale a las cuatro y media.
He reservado una habitación para diez personas.
Dejé mi pasaporte en el hotel.
¿A qué hora abre la farmacia hoy?
Estoy buscando la iglesia.
El próximo tren a Nueva York sale a las nueve en punto.
Necesitamos una habitación barata con vistas al mar.
¿Podría arreglar el teléfono el viernes?
Estoy buscando el hospital.
Quiero alquilar un coche el sábado.
El primer vuelo a París sale a las nueve.
Quisiera el pescado y una copa de vino tinto.
¿Dónde puedo comprar un paraguas?
Quisiera una mesa para nueve adultos a las nueve y media.
¿Cuánto cuesta una habitación barata para nueve noches?
Nos vamos esta tarde a las diez.
Por favor, despiérteme a las nueve el miércoles.
El tren a Nueva York sale a las cuatro en punto.
Llegaremos el sábado a mediodía.
Quisiera un billete de primera clase a París mañana.
Por favor, despiérteme a las seis en punto esta noche.
Nos vamos hoy a las dos y media.
¿A qué hora abre el banco el lunes?
¿Hay un vuelo a Madrid el sábado?
Por favor, despiérteme a las cuatro esta tarde.
No encuentro mi cámara.
Por favor, despiérteme a las ocho la semana que viene.
Hemos perdido el tren a Londres.
¿Cuándo sale el primer vuelo a Londres?
¿Cuándo sale el último autobús a Nueva York?
Quisiera un billete de primera clase a Lisboa mañana.
Por favor, despiérteme a las siete el sábado.
¿Cuánto cuesta una habitación tranquila para diez días?
Necesito comprar fruta fresca el martes.
¿Está el hotel cerca de la universidad?
He reservado una habitación tranquila para ocho adultos.
Quisiera un helado y un café.
¿Hay un vuelo a Roma esta tarde?
He reservado una habitación grande para dos personas.
Necesito un billete de primera clase a Barcelona.
Dejé mis gafas en el comedor.
Quisiera una mesa para dos personas a las diez y media.
Llegaremos el martes a las dos en punto.
Dejé mi pasaporte en el restaurante.
Llegaremos el lunes a las tres.
Quisiera una mesa para ocho personas a las nueve.
¿Podría arreglar la ducha el lunes?
Nos vamos el martes a mediodía.
Quisiera el pollo y una taza de té.
Mi marido tomará una ensalada verde con un café.
El próximo tren a París sale a las seis en punto.
Quisiera un billete de primera clase a París el viernes.
Quisiera ocho billetes a Lisboa esta tarde.
Mi mujer tomará el pescado.
Quisiera un billete de primera clase a Roma el domingo.
¿Tienen una habitación grande con aire acondicionado?
¿Tienen una habitación barata con aire acondicionado?
Nos vamos el miércoles a las dos y media.
¿Cuánto cuesta una habitación tranquila para dos noches?
Quisiera un billete de primera clase a Londres esta noche.
Queremos ver la plaza mayor mañana.
Necesito un billete a Roma.
El último autobús a Roma sale a mediodía.
Nos vamos mañana a las seis y media.
Nos vamos hoy a mediodía.
¿A qué hora abre el restaurante el lunes?
Quisiera una mesa para una persona a las dos en punto.
Quisiera una habitación doble para nueve días.
Quisiera una mesa para diez adultos a las cinco y media.
Nos vamos el martes a las diez en punto.
Queremos ver la universidad esta noche.
Mi marido tomará el pollo con una cerveza fría.
¿Podría arreglar el teléfono el sábado?
Necesito comprar un periódico el lunes.
Nos vamos el viernes a las seis y media.
Nos vamos el sábado a las cinco y media.
Necesito nueve billetes a Nueva York.
¿Hay un vuelo a Barcelona esta tarde?
¿Dónde está la farmacia?
El primer vuelo a Barcelona sale a las seis en punto.
El teléfono de mi habitación no funciona.
Llegaremos hoy a mediodía.
¿Está la piscina cerca de la plaza mayor?
Quisiera un billete de primera clase a Nueva York el lunes.
El barco a Barcelona sale a las nueve.
Por favor, despiérteme a mediodía el domingo.
Nos vamos la semana que viene a las seis y media.
Quisiera una mesa para dos personas a las tres en punto.
Por favor, despiérteme a las dos hoy.
¿Hay un vuelo a Madrid el domingo?
El primer vuelo a Barcelona sale a las cinco.
Quisiera una mesa para ocho adultos a las dos.
Estamos buscando el mercado.
¿Está el banco lejos de aquí?
¿Hay un vuelo a Nueva York la semana que viene?
¿A qué hora abre la farmacia el lunes?
Nos vamos la semana que viene a las cuatro en punto.
¿A qué hora abre el restaurante esta tarde?
¿Está el museo lejos de aquí?
Necesito un billete de ida y vuelta a Roma.
¿Cuánto cuesta una habitación individual para cuatro días?
¿Tienen una mesa para tres personas el lunes?
¿Tienen una mesa para diez personas mañana?
Nos vamos mañana a las siete y media.
¿Está el hotel cerca de la torre?
¿Cuánto cuesta una habitación barata para cuatro noches?
Por favor, despiérteme a las diez y media el jueves.
Queremos ver la ciudad vieja el viernes.
¿Podría arreglar la calefacción el viernes?
¿Hay un vuelo a Roma el sábado?
El primer vuelo a Londres sale a las siete.
Queremos ver la iglesia el domingo.
Quisiera el pollo y una cerveza fría.
Llegaremos el sábado a las cinco.
Queremos ver la torre la semana que viene.
He reservado una habitación tranquila para dos adultos.
He perdido mi pasaporte.
Por favor, despiérteme a las cinco en punto esta tarde.
Mi marido tomará el pescado con una botella de agua.
Llegaremos esta noche a mediodía.
Quisiera una mesa para nueve personas a mediodía.
Por favor, despiérteme a las diez el domingo.
¿Tienen una mesa para nueve adultos el lunes?
Dejé mi maleta en el museo.
¿Tienen una mesa para una persona esta tarde?
Por favor, despiérteme a las cinco en punto el domingo.
¿A qué hora cierra la oficina de correos el sábado?
No encuentro mi abrigo.
Hemos perdido el tren a Barcelona.
¿Podría arreglar la luz el martes?
¿Tienen una mesa para siete personas el miércoles?
Nos vamos el sábado a las cinco en punto.
Necesito cinco billetes a Nueva York.
Hemos perdido el barco a Lisboa.
He reservado una habitación individual para dos adultos.
¿Está el baño cerca de la plaza mayor?
¿Podemos ir a pie a la universidad?
Dejé mi abrigo en la playa.
Necesito comprar un paraguas la semana que viene.
Necesito comprar un mapa hoy.
Por favor, despiérteme a las seis en punto el martes.
El primer vuelo a Lisboa sale a las seis.
¿A qué hora cierra el museo el sábado?
Quisiera una habitación grande para cinco noches.
¿Cuándo sale el tren a París?
¿Hay un vuelo a Roma mañana?
Necesito seis billetes a Londres.
¿Podría llamar un taxi a las ocho y media?
¿Hay un vuelo a Lisboa esta tarde?
Quisiera diez billetes a Barcelona el jueves.
Hemos perdido el próximo tren a Roma.
¿Hay un vuelo a Madrid el miércoles?
El primer vuelo a Barcelona sale a las tres.
¿A qué hora cierra la oficina de correos el jueves?
Quisiera un billete de primera clase a Madrid el viernes.
Quisiera una mesa para una persona a las ocho y media.
¿Venden pilas?
Queremos ver la plaza mayor el lunes.
¿A qué hora cierra el banco el lunes?
Necesito comprar fruta fresca el sábado.
Queremos ver la playa el jueves.
Hemos perdido el último autobús a Londres.
Quisiera una habitación individual para seis días.
¿Hay un vuelo a Lisboa mañana?
He reservado una habitación tranquila para cinco personas.
El último autobús a Roma sale a las cuatro.
Quisiera el pescado y una botella de agua.
Por favor, despiérteme a las tres mañana.
Quisiera una habitación barata para ocho días.
Quisiera una mesa para diez adultos a las diez en punto.
Quisiera un billete a Roma el sábado.
¿Tienen una mesa para una persona el miércoles?
Por favor, despiérteme a las seis y media el martes.
¿Está el ascensor cerca de la playa?
¿Tienen una mesa para una persona el domingo?
Nos vamos esta tarde a las tres y media.
Llegaremos el miércoles a las cinco en punto.
¿A qué hora cierra el restaurante el martes?
El próximo tren a Roma sale a las tres y media.
Mi marido tomará un bocadillo de queso con un zumo de naranja.
Quisiera una mesa para ocho adultos a mediodía.
Necesito un billete a París.
Nos vamos el martes a las ocho.
¿Podría llamar un taxi a las tres en punto?
Necesito comprar un paraguas el viernes.
¿Cuánto cuesta una habitación individual para una noche?
¿Hay un vuelo a Lisboa el miércoles?
Quisiera siete billetes a Lisboa el sábado.
¿Tienen una mesa para seis personas el viernes?
Llegaremos hoy a las tres y media.
Quisiera una mesa para ocho adultos a las dos en punto.
Llegaremos el jueves a mediodía.
Llegaremos el jueves a las cinco y media.
¿Tienen una habitación individual con balcón?
El último autobús a Londres sale a mediodía.
¿Cuándo sale el próximo tren a Roma?
Por favor, lléveme a la catedral.
Llegaremos hoy a las diez.
Llegaremos el viernes a las cinco en punto.
Necesitamos una habitación grande con dos camas.
Estamos buscando la catedral.
¿Hay un vuelo a Barcelona el miércoles?
Nos vamos el miércoles a las siete y media.
Quisiera un bocadillo de queso y una taza de té.
¿A qué hora cierra la oficina de correos mañana?
Llegaremos el sábado a las cuatro en punto.
¿Podría llamar un taxi a las seis y media?
Necesito diez billetes a París.
Nos quedamos nueve días.
Nos vamos el domingo a las tres en punto.
Mi mujer tomará un helado.
Quisiera una habitación individual para una semana.
¿Hay un vuelo a Madrid hoy?
Hemos perdido el primer vuelo a Londres.
Dejé mi cámara en la iglesia.
No encuentro mi maleta.
Estamos buscando la universidad.
Estoy buscando la playa.
Estoy buscando el hotel.
Dejé mi pasaporte en el baño.
¿A qué hora cierra la oficina de correos el domingo?
Dejé mis llaves en la estación.
¿Podría llamar un taxi a las seis?
¿Cuánto cuesta una habitación barata para seis días?
Quisiera una mesa para una persona a las cinco y media.
El barco a Londres sale a mediodía.
Nos quedamos seis noches.
Por favor, despiérteme a las diez el lunes.
El barco a Lisboa sale a las cinco en punto.
Quisiera ocho billetes a Barcelona mañana.
Nos vamos el domingo a las siete en punto.
¿Podría llamar un taxi a las siete y media?
¿Para este autobús cerca de la universidad?
¿Podría arreglar la televisión el domingo?
Necesito comprar sellos esta tarde.
¿Cuánto cuesta una habitación para cuatro noches?
Por favor, despiérteme a las tres en punto el martes.
Quisiera un billete de primera clase a Nueva York hoy.
Dejé mi maleta en el comedor.
¿Podría arreglar la ducha hoy?
Por favor, despiérteme a las diez en punto el miércoles.
Dejé mi cámara en la catedral.
Mi marido tomará el pescado con un café.
¿Tienen una mesa para una persona el viernes?
Dejé mi maleta en el banco.
Necesito tres billetes a París.
Quisiera la sopa y una botella de agua.
Dejé mis llaves en el aeropuerto.
¿A qué hora cierra el banco la semana que viene?
Mi marido tomará la sopa con un café.
Necesitamos una habitación barata con balcón.
¿Está el comedor cerca de la estación?
Llegaremos el martes a las nueve en punto.
¿Está el baño cerca de la iglesia?
Dejé mi maleta en el ascensor.
Nos quedamos tres noches.
Queremos ver la iglesia la semana que viene.
¿A qué hora abre la piscina esta tarde?
Llegaremos esta tarde a las siete en punto.
Hemos perdido el primer vuelo a Roma.
¿A qué hora abre el restaurante el domingo?
Necesito un billete a Nueva York.
El primer vuelo a Nueva York sale a las diez en punto.
Necesito comprar fruta fresca el viernes.
¿A qué hora abre el restaurante el jueves?
Necesito un billete a Lisboa.
¿Cuánto cuesta una habitación grande para seis días?
¿Tienen una mesa para cuatro adultos el miércoles?
He reservado una habitación doble para siete personas.
Queremos ver la playa el domingo.
Queremos ver la universidad mañana.
Quisiera una habitación doble para una noche.
¿Está el museo cerca de la torre?
¿Tienen una mesa para seis personas el martes?
Quisiera un billete a Nueva York mañana.
¿A qué hora abre la piscina esta noche?
Por favor, despiérteme a las diez y media el lunes.
Nos vamos esta tarde a las dos en punto.
¿A qué hora cierra la oficina de correos el miércoles?
Quisiera nueve billetes a París la semana que viene.
Quisiera una mesa para cuatro adultos a mediodía.
Mi marido tomará un poco de pan con una cerveza fría.
Dejé mis gafas en la iglesia.
Nos vamos el viernes a las cinco en punto.
Nos vamos el lunes a las tres.
Necesitamos una habitación tranquila con balcón.
Quisiera una habitación individual para diez días.
¿Está el hospital lejos de aquí?
Quiero alquilar un coche el martes.
Estoy buscando el baño.
¿Tienen una mesa para siete adultos el viernes?
¿Cuánto cuesta una habitación doble para seis días?
Quisiera una mesa para una persona a las cuatro.
Estoy buscando el aeropuerto.
¿Podría llamar un taxi a las dos?
Quisiera un billete de ida y vuelta a Lisboa hoy.
Nos vamos el lunes a las ocho y media.
Queremos ver la estación mañana.
¿Puedo dejar mis llaves aquí?
¿A qué hora cierra la oficina de correos esta noche?
Por favor, despiérteme a las tres el lunes.
Quisiera un billete a Londres el viernes.
Quisiera un billete a Barcelona el miércoles.
Quiero alquilar un coche el lunes.
¿A qué hora cierra el restaurante mañana?
Quisiera una mesa para cuatro personas a mediodía.
Llegaremos el lunes a las tres en punto.
He reservado una habitación grande para siete adultos.
¿Podría arreglar el teléfono hoy?
La televisión de mi habitación no funciona.
¿Hay un vuelo a Roma el viernes?
Quisiera el pollo y un zumo de naranja.
¿Podría llamar un taxi a las cuatro en punto?
Nos vamos el lunes a las dos.
Por favor, despiérteme a las ocho el jueves.
¿Cuánto cuesta una habitación tranquila para diez noches?
Quisiera una habitación doble para una semana.
Quisiera una habitación barata para nueve noches.
Quisiera una habitación para cuatro días.
¿Tienen una habitación con dos camas?
¿Tienen una mesa para tres personas esta tarde?
He reservado una habitación tranquila para cinco adultos.
Necesitamos una habitación individual con aire acondicionado.
He reservado una habitación para siete personas.
Necesitamos una habitación grande con desayuno.
Necesito tres billetes a Madrid.
Nos vamos el martes a las seis en punto.
Nos vamos la semana que viene a las siete y media.
Por favor, despiérteme a mediodía la semana que viene.
Quisiera un billete a Londres el sábado.
¿Podría arreglar la calefacción el jueves?
¿Tienen una mesa para diez personas hoy?
No he pedido un poco de pan.
¿Está el comedor cerca de la universidad?
No he pedido un helado.
¿Podría arreglar la luz esta noche?
Nos quedamos ocho noches.
Nos quedamos cuatro días.
Quisiera tres billetes a Londres esta tarde.
¿Cómo llego a la estación?
Llegaremos el jueves a las nueve.
Quisiera una habitación tranquila para cinco días.
Por favor, lléveme a la playa.
¿Podría llamar un taxi a las nueve?
Quisiera un poco de arroz y una botella de agua.
¿Cuánto cuesta una habitación individual para diez días?
¿Tienen una habitación tranquila con ducha?
Por favor, despiérteme a las cuatro en punto el sábado.
Necesitamos una habitación con dos camas.
Dejé mis llaves en el hospital.
¿Tienen una mesa para tres personas esta noche?
Dejé mis llaves en el baño.
¿Podría arreglar la ducha el martes?
He reservado una habitación barata para tres adultos.
¿A qué hora abre la oficina de correos el miércoles?
Por favor, despiérteme a las cinco en punto esta noche.
Nos vamos el miércoles a mediodía.
Quisiera una habitación tranquila para tres noches.
He reservado una habitación barata para nueve personas.
Quisiera una mesa para seis personas a mediodía.
¿Está el baño cerca de la torre?
Quisiera un billete de ida y vuelta a Madrid el miércoles.
He reservado una habitación para dos adultos.
¿Está el comedor cerca de la iglesia?
Necesito comprar un periódico mañana.
¿A qué hora abre el banco esta tarde?
Mi marido tomará una ensalada verde con una taza de té.
Quisiera dos billetes a París esta noche.
¿A qué hora abre la farmacia el martes?
Necesito cuatro billetes a Lisboa.
¿Hay un vuelo a Nueva York el viernes?
Queremos ver la catedral mañana.
Quisiera un billete de ida y vuelta a Londres el jueves.
El último autobús a Londres sale a las seis.
Por favor, despiérteme a las seis y media esta noche.
Hemos perdido el último autobús a París.
Queremos ver la plaza mayor el sábado.
Necesito comprar un mapa el domingo.
¿A qué hora abre la oficina de correos el domingo?
Nos vamos el martes a las tres y media.
¿A qué hora abre el banco la semana que viene?
Quisiera una mesa para seis adultos a las tres y media.
Por favor, despiérteme a las dos y media esta tarde.
Hemos perdido el último autobús a Madrid.
Llegaremos la semana que viene a las dos en punto.
¿Tienen una habitación tranquila con desayuno?
Por favor, despiérteme a mediodía el miércoles.
¿Podría llamar un taxi a las tres y media?
Mi marido tomará un helado con una copa de vino blanco.
Mi marido tomará una ensalada verde con una copa de vino blanco.
Llegaremos el martes a las siete en punto.
¿Podría arreglar el teléfono el lunes?
Quisiera siete billetes a Barcelona el miércoles.
Quisiera siete billetes a Barcelona la semana que viene.
Quisiera un billete a Lisboa el jueves.
Necesito dos billetes a París.
Por favor, despiérteme a las siete y media esta noche.
¿Cuánto cuesta una habitación individual para siete noches?
Queremos ver la torre el lunes.
Necesito comprar sellos el jueves.
He reservado una habitación para cinco adultos.
Por favor, despiérteme a las ocho y media el viernes.
Estoy buscando la ciudad vieja.
El primer vuelo a Nueva York sale a las cuatro y media.
Nos vamos el miércoles a las dos.
¿Hay un vuelo a Barcelona el martes?
¿Tienen una mesa para cuatro adultos el lunes?
Llegaremos el martes a las dos y media.
Quisiera una habitación doble para dos noches.
Queremos ver la estación el martes.
¿A qué hora abre el museo el lunes?
El primer vuelo a Nueva York sale a las cinco.
Por favor, despiérteme a las tres y media el domingo.
Necesito comprar pilas el miércoles.
¿Está el mercado cerca de la iglesia?
¿A qué hora cierra el mercado el lunes?
Por favor, despiérteme a las seis hoy.
Queremos ver la plaza mayor el martes.
¿Tienen una mesa para cuatro adultos el jueves?
Quisiera una habitación individual para cinco noches.
Necesito comprar un paraguas mañana.
¿Hay un vuelo a Nueva York el lunes?
Nos vamos la semana que viene a las cinco.
Quisiera una mesa para ocho personas a mediodía.
Llegaremos el sábado a las siete y media.
¿Cuánto cuesta una habitación para tres noches?
Nos vamos el miércoles a las ocho en punto.
El tren a París sale a las dos en punto.
Por favor, despiérteme a mediodía mañana.
Quisiera nueve billetes a Roma el sábado.
Necesitamos una habitación con vistas al mar.
Por favor, despiérteme a las tres hoy.
He reservado una habitación tranquila para ocho personas.
¿A qué hora cierra la farmacia el domingo?
¿A qué hora cierra el mercado esta noche?
Queremos ver la plaza mayor esta noche.
Quisiera ocho billetes a Nueva York el sábado.
Dejé mis gafas en el baño.
Hemos perdido el próximo tren a Londres.
¿Podría arreglar la cerradura mañana?
Por favor, despiérteme a las ocho y media el lunes.
Necesito comprar un paraguas el jueves.
He reservado una habitación barata para siete adultos.
Quisiera una mesa para una persona a mediodía.
¿Cuánto cuesta una botella de agua?
¿Podemos ir a pie a la ciudad vieja?
Quisiera una ensalada verde y una copa de vino blanco.
Quisiera una mesa para dos adultos a las cinco y media.
He reservado una habitación doble para tres adultos.
He reservado una habitación para una persona.
¿Cuándo sale el barco a Madrid?
Llegaremos hoy a las cuatro y media.
Estoy buscando el museo.
Necesito comprar sellos el sábado.
El tren a París sale a las ocho.
¿Está el banco cerca de la catedral?
¿Está el hospital cerca de la estación?
Necesito nueve billetes a Barcelona.
Dejé mi pasaporte en la piscina.
¿Tienen una mesa para diez adultos la semana que viene?
Estoy buscando el banco.
Por favor, despiérteme a las cuatro en punto el lunes.
¿Está la piscina cerca de la estación?
¿Está la playa lejos de aquí?
Quisiera una habitación tranquila para diez noches.
Quisiera una mesa para dos personas a mediodía.
¿Podría llamar un taxi a las ocho?
Quisiera una mesa para una persona a las siete y media.
He reservado una habitación barata para dos adultos.
¿Cuándo sale el primer vuelo a Nueva York?
¿Cuánto cuesta una habitación individual para ocho días?
¿Podría arreglar la televisión hoy?
¿A qué hora cierra el banco el jueves?
¿Tienen una mesa para nueve adultos el domingo?
Por favor, lléveme a la torre.
¿Dónde puedo comprar fruta fresca?
He reservado una habitación barata para cuatro personas.
Dejé mi cartera en la estación.
¿Está el hospital cerca de la iglesia?
Necesito comprar pilas mañana.
¿Tienen una mesa para diez personas el domingo?
Nos vamos esta tarde a las nueve en punto.
Por favor, despiérteme a las siete el domingo.
¿Tienen una mesa para siete personas el sábado?
Necesitamos una habitación individual con balcón.
Quisiera una mesa para una persona a las siete en punto.
Hemos perdido el tren a Madrid.
El primer vuelo a Barcelona sale a las ocho y media.
¿Cómo llego a la ciudad vieja?
Quisiera una habitación tranquila para diez días.
Necesito comprar fruta fresca el miércoles.
Quisiera una mesa para ocho adultos a las cinco y media.
¿Hay un vuelo a Londres el sábado?
¿Cuándo sale el próximo tren a Londres?
¿Cuándo sale el tren a Lisboa?
He reservado una habitación para cinco personas.
¿Tienen una mesa para diez adultos esta tarde?
Llegaremos el domingo a las ocho en punto.
Quisiera una mesa para diez personas a las tres en punto.
He reservado una habitación para ocho adultos.
He reservado una habitación para nueve personas.
¿Tienen una habitación grande con ducha?
¿A qué hora cierra la oficina de correos el lunes?
Quisiera una mesa para ocho adultos a las nueve en punto.
Estamos buscando la oficina de correos.
¿Cómo llego a la playa?
Quisiera una habitación grande para tres noches.
Mi marido tomará un helado con un zumo de naranja.
He reservado una habitación tranquila para diez personas.
Nos vamos la semana que viene a las diez en punto.
Llegaremos el sábado a las ocho.
Nos vamos el lunes a las siete y media.
Nos vamos esta tarde a las cinco.
¿Tienen una mesa para diez adultos el lunes?
Quisiera una habitación individual para ocho noches.
¿Dónde está la torre?
Llegaremos el lunes a las siete en punto.
¿Venden un periódico?
Mi marido tomará un bocadillo de queso con un café.
¿Podría arreglar la televisión el martes?
¿A qué hora abre la oficina de correos hoy?
Por favor, despiérteme a las diez en punto esta noche.
Nos vamos el lunes a las seis y media.
He reservado una habitación individual para ocho personas.
¿A qué hora cierra el museo hoy?
Quisiera dos billetes a Barcelona el viernes.
Nos vamos el viernes a las cinco.
¿Está el aeropuerto cerca de la universidad?
¿A qué hora abre la farmacia el jueves?
He reservado una habitación tranquila para nueve personas.
Nos vamos el sábado a las tres y media.
¿Podría llamar un taxi a las dos y media?
Mi marido tomará un poco de arroz con un café.
¿Está la catedral cerca de la ciudad vieja?
Quisiera una mesa para ocho personas a las cuatro y media.
Estoy buscando la plaza mayor.
Por favor, despiérteme a las dos en punto esta tarde.
Por favor, despiérteme a las tres en punto el lunes.
Quisiera un poco de arroz y una copa de vino blanco.
¿A qué hora cierra la piscina hoy?
Necesito cinco billetes a París.
Nos quedamos dos noches.
¿A qué hora abre el mercado mañana?
¿Está el comedor lejos de aquí?
Quisiera un billete de primera clase a París el martes.
¿Podría arreglar la cerradura el viernes?
Estamos buscando el aeropuerto.
¿Cuándo sale el barco a Lisboa?
Queremos ver la playa mañana.
¿A qué hora abre el banco mañana?
Necesitamos una habitación doble con aire acondicionado.
Queremos ver la universidad esta tarde.
Necesito comprar fruta fresca hoy.
Nos vamos la semana que viene a las cuatro.
Hemos perdido el próximo tren a París.
Hemos perdido el último autobús a Barcelona.
¿Está la estación lejos de aquí?
Nos vamos el sábado a las siete.
Quisiera una habitación grande para ocho días.
Necesito comprar un periódico la semana que viene.
Necesitamos una habitación grande con aire acondicionado.
Quisiera el pescado y una cerveza fría.
¿Tienen una habitación doble con dos camas?
Llegaremos mañana a mediodía.
